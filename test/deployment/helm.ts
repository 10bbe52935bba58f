import { parseAllDocuments } from 'yaml';
import { run } from './product.ts';

const CHART = ['charts/estes', '--values=test/deployment/values.yaml', '--values=-'];

export const lint = (values) =>
  run('helm', ['lint', '--strict', ...CHART], { input: JSON.stringify(values) });

/** Renders the least values that work, changed by `values`. */
export function render(values = {}, release = 'estes') {
  const text = run('helm', ['template', release, ...CHART], { input: JSON.stringify(values) });
  const objects = parseAllDocuments(text).map((document) => document.toJS());
  const all = (kind) => objects.filter((object) => object.kind === kind);
  const one = (kind, name) => all(kind).find(({ metadata }) => metadata.name === name);
  const pods = objects.flatMap(
    ({ spec }) => spec.template ?? spec.jobTemplate?.spec.template ?? [],
  );
  return {
    ...{ text, objects, all, one },
    pods: Object.fromEntries(pods.map((pod) => [componentOf(pod), pod])),
  };
}

export const componentOf = ({ metadata }) => metadata.labels['app.kubernetes.io/component'];

/** A secret's value is given as `secret NAME/KEY`. */
export function environmentOf(pod) {
  const valueOf = ({ value, valueFrom: from }) =>
    value ?? `secret ${from.secretKeyRef.name}/${from.secretKeyRef.key}`;
  return Object.fromEntries(pod.spec.containers[0].env.map((each) => [each.name, valueOf(each)]));
}

export function selects({ matchLabels = {}, matchExpressions = [] }, { metadata: { labels } }) {
  return (
    Object.entries(matchLabels).every(([key, value]) => labels[key] === value) &&
    matchExpressions.every(
      ({ key, operator, values }) => values.includes(labels[key]) === (operator === 'In'),
    )
  );
}

/** Values that turn on everything optional. */
export const EVERYTHING = {
  image: { digest: `sha256:${'0'.repeat(64)}`, pullSecrets: ['registry'] },
  postgres: {
    servers: [
      { name: 'main', url: 'postgres://db.example:5432/estes?sslmode=verify-full' },
      { name: 'west', url: 'postgres://west.example:5432/estes' },
    ],
  },
  kafka: {
    brokers: ['a.example:9093', 'b.example:9093'],
    ...{ tls: true, username: 'estes', passwordSecret: { name: 'kafka' } },
  },
  authorities: { name: 'authorities' },
  defaults: {
    nodeSelector: { pool: 'banking' },
    tolerations: [{ key: 'banking', operator: 'Exists' }],
    podAnnotations: { team: 'core' },
    priorityClassName: 'high',
  },
  processes: { deposits: { replicas: 4, resources: { limits: { memory: '2Gi' } } } },
  backup: { enabled: true, claimName: 'backups' },
  ingress: {
    ...{ enabled: true, className: 'nginx', host: 'core.example', tlsSecretName: 'tls' },
    annotations: { team: 'core' },
  },
  cardLink: { type: 'LoadBalancer', annotations: { team: 'cards' } },
  networkPolicy: {
    from: { cardLink: [{ ipBlock: { cidr: '192.0.2.0/28' } }] },
    to: { kafka: { ports: [9093], peers: [{ ipBlock: { cidr: '198.51.100.0/24' } }] } },
  },
  telemetry: {
    otlpEndpoint: 'http://collector.example:4318',
    prometheusOperator: { enabled: true, labels: { release: 'prometheus' } },
  },
};
