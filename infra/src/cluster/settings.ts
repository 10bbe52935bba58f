import { SERVICES, type ServiceName } from '@estes/contracts';
import type { KafkaSettings } from './kafka.ts';

type Environment = Readonly<Record<string, string | undefined>>;

export interface ClusterSettings {
  readonly kafka: KafkaSettings;
  readonly urlsOf: (service: ServiceName) => readonly URL[];
  /** Where this process takes commands, probes and scrapes. */
  readonly address: { readonly host: string; readonly port: number };
}

const itemsOf = (list: string): string[] => list.split(/[\s,]+/).filter(Boolean);

export function required(env: Environment, name: string, example: string): string {
  const value = env[name]?.trim() ?? '';
  if (itemsOf(value).length === 0) throw new Error(`Set ${name}, as in ${name}=${example}`);
  return value;
}

/** Reads `name=url,name=url`, in which a name may be left out. A URL is never quoted in an error. */
function namedUrls(text: string, variable: string, scheme: RegExp): [string | undefined, string][] {
  return itemsOf(text).map((item, at) => {
    const [, name, url = ''] = /^(?:([a-z][a-z0-9-]*)=)?(.*)$/.exec(item) ?? [];
    if (scheme.test(url) && URL.canParse(url.replace('{service}', 'service'))) return [name, url];
    throw new Error(`Item ${at + 1} of ${variable} is not a URL of the right kind.`);
  });
}

/** The first is the home server, which also keeps the bureau's own records. */
export function postgresServers(env: Environment): Map<string, string> {
  const text = required(env, 'ESTES_POSTGRES', 'main=postgres://db.example:5432/estes');
  const listed = namedUrls(text, 'ESTES_POSTGRES', /^postgres(ql)?:\/\/./);
  const servers = new Map(listed.map(([name = 'main', url]) => [name, url]));
  if (servers.size < listed.length)
    throw new Error('Each server in ESTES_POSTGRES needs its own name.');
  return servers;
}

function peerUrls(env: Environment, hosted: readonly string[]): ClusterSettings['urlsOf'] {
  const listed = namedUrls(env.ESTES_PEERS ?? '', 'ESTES_PEERS', /^http:\/\/./);
  const stranger = listed.find(([name]) => name && !SERVICES.some((service) => service === name));
  if (stranger) throw new Error(`ESTES_PEERS names ${stranger[0] ?? ''}, which is not a service.`);
  const urlsOf = (service: ServiceName): URL[] => {
    const own = listed.filter(([name]) => name === service);
    const urls = own.length > 0 ? own : listed.filter(([name]) => name === undefined);
    return urls.map(([, url]) => new URL(url.replace('{service}', service)));
  };
  const lost = SERVICES.filter(
    (service) => !hosted.includes(service) && urlsOf(service).length === 0,
  );
  if (lost.length === 0) return urlsOf;
  const example = 'ESTES_PEERS=http://estes-{service}:4200';
  throw new Error(`ESTES_PEERS must say where to find ${lost.join(', ')}, as in ${example}`);
}

function kafkaSettings(env: Environment): KafkaSettings {
  const brokers = itemsOf(required(env, 'ESTES_KAFKA_BROKERS', 'kafka.example:9092'));
  const { ESTES_KAFKA_TLS: tls = 'false', ESTES_KAFKA_USERNAME: username } = env;
  if (tls !== 'true' && tls !== 'false') throw new Error('ESTES_KAFKA_TLS must be true or false.');
  if (!username) return { brokers, ssl: tls === 'true' };
  const password = required(env, 'ESTES_KAFKA_PASSWORD', '…');
  return { brokers, ssl: tls === 'true', sasl: { mechanism: 'scram-sha-512', username, password } };
}

export function clusterSettings(
  env: Environment,
  { hosted, address }: { hosted: readonly string[]; address: ClusterSettings['address'] },
): ClusterSettings {
  return { kafka: kafkaSettings(env), urlsOf: peerUrls(env, hosted), address };
}
