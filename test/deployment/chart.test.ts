import { SERVICES } from '@estes/contracts';
import { parse } from 'yaml';
import { componentOf, environmentOf, EVERYTHING, lint, render, selects } from './helm.ts';
import { expectUnderstood, PROCESSES, read, run, settingsOf } from './product.ts';

const least = render();
const most = render(EVERYTHING);

describe.each([
  ['the least values', {}, least],
  ['everything turned on', EVERYTHING, most],
])('with %s', (_, values, { text, all, one, pods }) => {
  const chosenBy = (selector) => Object.keys(pods).filter((name) => selects(selector, pods[name]));

  test('helm lint passes', () => {
    expect(lint(values)).toContain('0 chart(s) failed');
  });

  test("Kubernetes's own types accept every field, and would not accept a misspelt one", () => {
    const documents = text.split(/^---$/m).filter((each) => /^apiVersion: (?!monit)/m.test(each));
    const input = documents.join('---');
    run('strict-manifests', [], { input });
    const misspelt = input.replace('readinessProbe', 'readynessProbe');
    expect(() => run('strict-manifests', [], { input: misspelt })).toThrow(/unknown field/);
  });

  test('every service is deployed, with a disruption budget of its own', () => {
    expect(all('Deployment').map(componentOf).sort()).toEqual(PROCESSES);
    for (const name of PROCESSES) {
      expect(pods[name].spec.containers[0].args.slice(0, 2)).toEqual(['serve', name]);
      for (const kind of ['Deployment', 'PodDisruptionBudget']) {
        expect(chosenBy(one(kind, `estes-${name}`).spec.selector)).toEqual([name]);
      }
    }
  });

  test('every flag and variable is one that estes takes', () => {
    for (const pod of Object.values(pods)) {
      expectUnderstood(pod.spec.containers[0].args, environmentOf(pod));
    }
  });

  test("each process finds every peer's replicas, on the port that they listen on", () => {
    for (const name of PROCESSES) {
      const { peers } = settingsOf(name, environmentOf(pods[name]));
      for (const service of SERVICES) {
        const { spec } = one('Service', peers[service].hostname);
        expect(spec.clusterIP).toBe('None');
        expect(chosenBy({ matchLabels: spec.selector })).toEqual([service]);
        expect(pods[service].spec.containers[0].args).toEqual(
          expect.arrayContaining(['--host=0.0.0.0', `--peer-port=${peers[service].port}`]),
        );
      }
    }
  });

  test('probes and Services name ports that their container opens', () => {
    const flags = { peer: '--peer-port', http: '--port', iso: '--iso-port' };
    for (const name of PROCESSES) {
      const { args, ports, startupProbe, readinessProbe, livenessProbe } =
        pods[name].spec.containers[0];
      const targets = all('Service')
        .filter(({ spec }) => selects({ matchLabels: spec.selector }, pods[name]))
        .map(({ spec }) => spec.ports[0].targetPort);
      const probed = [startupProbe.tcpSocket, readinessProbe.httpGet, livenessProbe.httpGet];
      for (const port of [...targets, ...probed.map((probe) => probe.port)]) {
        const { containerPort } = ports.find((each) => each.name === port);
        expect(args).toContain(`${flags[port]}=${containerPort}`);
      }
    }
  });

  test("every pod is bounded, unprivileged and runs as the image's user", () => {
    const [, user] = /^USER (\d+):/m.exec(read('Dockerfile'));
    for (const { spec } of Object.values(pods)) {
      expect(spec).toMatchObject({
        automountServiceAccountToken: false,
        securityContext: { runAsNonRoot: true, runAsUser: Number(user) },
        containers: [
          {
            resources: {
              requests: { cpu: expect.anything() },
              limits: { memory: expect.anything() },
            },
            securityContext: { readOnlyRootFilesystem: true, capabilities: { drop: ['ALL'] } },
          },
        ],
      });
      const names = (list) => list.map(({ name }) => name).sort();
      expect(names(spec.containers[0].volumeMounts)).toEqual(names(spec.volumes));
    }
  });

  test("secrets come by reference, and no serving process has the owner's", () => {
    expect([...all('Secret'), ...all('ConfigMap')]).toEqual([]);
    const secretsOf = (name) =>
      Object.values(environmentOf(pods[name])).filter((value) => value.startsWith('secret '));
    expect(secretsOf('migration')).toEqual(['secret estes/postgres-owner']);
    expect(secretsOf('gateway')).toEqual([]);
    for (const service of SERVICES) {
      expect(secretsOf(service)).toContain('secret estes/redis-url');
      expect(secretsOf(service)).not.toContain('secret estes/postgres-owner');
    }
  });

  test('the migration runs before an install or upgrade, after its own network policy', () => {
    const hook = { 'helm.sh/hook': 'pre-install,pre-upgrade' };
    expect(pods.migration.spec.containers[0].args).toEqual(['migrate']);
    expect(one('Job', 'estes-migration').metadata.annotations).toMatchObject(hook);
    expect(one('NetworkPolicy', 'estes-migration').metadata.annotations).toMatchObject({
      ...hook,
      'helm.sh/hook-weight': '-1',
    });
  });
});

test("the default image has the package's version", () => {
  const { version } = JSON.parse(read('package.json'));
  expect(least.pods.cards.spec.containers[0].image).toBe(`registry.example/estes:${version}`);
  expect(most.pods.cards.spec.containers[0].image).toMatch(/estes@sha256:0{64}$/);
});

test('the settings of the stores reach a service as they were given', () => {
  expect(settingsOf('ledger', environmentOf(most.pods.ledger))).toMatchObject({
    postgres: Object.fromEntries(EVERYTHING.postgres.servers.map(({ name, url }) => [name, url])),
    kafka: {
      brokers: EVERYTHING.kafka.brokers,
      ssl: true,
      sasl: { username: 'estes', password: 'secret kafka/kafka-password' },
    },
  });
});

test("one process's settings lie over the defaults, and change no other's", () => {
  const sizeOf = (name) => ({
    replicas: most.one('Deployment', `estes-${name}`).spec.replicas,
    memory: most.pods[name].spec.containers[0].resources.limits.memory,
    ...most.pods[name].spec.nodeSelector,
  });
  expect(sizeOf('deposits')).toEqual({ replicas: 4, memory: '2Gi', pool: 'banking' });
  expect(sizeOf('ledger')).toEqual({ replicas: 2, memory: '1Gi', pool: 'banking' });
});

test('backups are off until asked for, and then go to the claim, as the owner', () => {
  expect(least.all('CronJob')).toEqual([]);
  const { containers, volumes } = most.pods.backup.spec;
  const { name } = volumes.find((each) => each.persistentVolumeClaim?.claimName === 'backups');
  const { mountPath } = containers[0].volumeMounts.find((mount) => mount.name === name);
  expect(containers[0].args).toEqual(['backup', `--backups=${mountPath}`, '--due', '--prune']);
  expect(environmentOf(most.pods.backup).ESTES_POSTGRES).toBe('secret estes/postgres-owner');
  expect(volumes).toContainEqual({ name: 'scratch', emptyDir: { sizeLimit: '20Gi' } });
});

test('the longest release name still gives distinct names that Kubernetes allows', () => {
  const { objects } = render(EVERYTHING, 'a'.repeat(53));
  const names = objects.map(({ kind, metadata }) => `${kind} ${metadata.name}`);
  expect(new Set(names).size).toBe(most.objects.length);
  for (const { metadata } of objects) expect(metadata.name).toMatch(/^[a-z-]{1,52}$/);
});

test('Prometheus scrapes every process, and gets the one file of alert rules', () => {
  const { selector } = most.one('PodMonitor', 'estes').spec;
  const scraped = Object.values(most.pods).filter((pod) => selects(selector, pod));
  expect(scraped.map(componentOf).sort()).toEqual(PROCESSES);
  expect(most.one('PrometheusRule', 'estes')).toMatchObject({
    metadata: { labels: { release: 'prometheus' } },
    spec: parse(read('charts/estes/files/alerts.yml')),
  });
  expect(least.all('PrometheusRule')).toEqual([]);
});

describe('network policies', () => {
  /** The rules that apply to a pod in one direction, by port. */
  function rules({ all, pods }, name, direction) {
    const policies = all('NetworkPolicy').filter(
      ({ spec }) => selects(spec.podSelector, pods[name]) && spec.policyTypes.includes(direction),
    );
    // A pod that no policy selects is wide open.
    expect(policies).not.toEqual([]);
    const listed = policies.flatMap(({ spec }) => spec[direction.toLowerCase()] ?? []);
    return Object.fromEntries(listed.flatMap((rule) => rule.ports.map(({ port }) => [port, rule])));
  }
  const ports = (...what) => Object.keys(rules(...what)).map(Number);

  test.each([
    ['gateway', [4100, 4200], [53, 4200]],
    ...SERVICES.map((service) => [service, [4200], [53, 4200, 5432, 6379, 9092]]),
    ['migration', [], [53, 5432]],
  ])('%s takes %j and reaches %j', (name, incoming, outgoing) => {
    expect(ports(least, name, 'Ingress')).toEqual(incoming);
    expect(ports(least, name, 'Egress')).toEqual(outgoing);
  });

  test('a backup reaches only PostgreSQL', () => {
    expect([ports(most, 'backup', 'Ingress'), ports(most, 'backup', 'Egress')]).toEqual([
      [],
      [53, 5432],
    ]);
  });

  test('the peer port admits every process, and no job', () => {
    const [{ podSelector }] = rules(least, 'deposits', 'Ingress')[4200].from;
    const admitted = Object.values(least.pods).filter((pod) => selects(podSelector, pod));
    expect(admitted.map(componentOf).sort()).toEqual(PROCESSES);
  });

  test('the card link, the brokers and the collector are as narrow as they were named', () => {
    const { from, to } = EVERYTHING.networkPolicy;
    expect(rules(most, 'cards', 'Ingress')[8583].from).toEqual(from.cardLink);
    expect(rules(most, 'cards', 'Egress')[9093].to).toEqual(to.kafka.peers);
    expect(ports(most, 'gateway', 'Egress')).toEqual([53, 4200, 4318]);
  });

  test('an empty list admits nobody', () => {
    const shut = render({ networkPolicy: { from: { api: [] } } });
    expect(ports(shut, 'gateway', 'Ingress')).toEqual([4200]);
  });

  test('there are none when they are turned off', () => {
    expect(render({ networkPolicy: { enabled: false } }).all('NetworkPolicy')).toEqual([]);
  });
});

describe('bad values', () => {
  const server = (url) => ({ postgres: { servers: [{ name: 'main', url }] } });

  test.each([
    ['no image', { image: { repository: '' } }, /image.repository/],
    ['no keys', { keysSecret: { name: '' } }, /keysSecret.name/],
    ['no database', { postgres: { servers: [] } }, /postgres.servers/],
    ['a password in a URL', server('postgres://estes:word@db/estes'), /servers.0.url/],
    ['a password in a query', server('postgres://db/estes?password=word'), /servers.0.url/],
    ['a password as a value', { redis: { password: 'word' } }, /password/],
    ['a broker with no port', { kafka: { brokers: ['kafka'] } }, /kafka.brokers.0/],
    ['a Kafka user with no password', { kafka: { username: 'estes' } }, /passwordSecret.name/],
    ['an unknown service', { processes: { lending: {} } }, /lending/],
    ['a service left out', { processes: { ledger: null } }, /ledger/],
    ['no replicas', { processes: { cards: { replicas: 0 } } }, /cards.replicas/],
    ['a misspelt setting', { defaults: { replica: 3 } }, /replica/],
    ['a bad quantity', { defaults: { resources: { limits: { memory: '1GB' } } } }, /memory/],
    ['an ingress in the clear', { ingress: { enabled: true, host: 'a' } }, /tlsSecretName/],
    ['backups with no volume', { backup: { enabled: true } }, /claimName/],
    ['a bad schedule', { backup: { schedule: 'nightly' } }, /schedule/],
    ['an unknown log level', { logLevel: 'loud' }, /logLevel/],
    ['a ratio over one', { telemetry: { sampleRatio: 2 } }, /sampleRatio/],
    ['an empty peer', { networkPolicy: { from: { cardLink: [{}] } } }, /cardLink.0/],
  ])('the schema refuses %s', (_, values, place) => {
    expect(() => render(values)).toThrow(new RegExp(`schema[^]*${place.source}`));
  });

  test('the card link cannot leave the cluster unguarded', () => {
    const values = { cardLink: { type: 'NodePort' }, networkPolicy: { enabled: false } };
    expect(() => render(values)).toThrow(/no authentication/);
  });
});
