import {
  allCommands,
  isLoanSuffix,
  loans,
  type AccountNumber,
  type Command,
  type Method,
  type Route,
} from '@estes/contracts';

/** A command that the outside can reach, with its route taken apart. */
export interface Endpoint {
  readonly command: Command;
  readonly route: Route;
  readonly method: Method;
  /** With `{name}` for each parameter. */
  readonly path: string;
  /** The input fields that are in the path. */
  readonly parameters: readonly string[];
  readonly ofCreditUnion: boolean;
  /** Whether the rest of the input is a JSON body. Otherwise it is the query. */
  readonly takesJson: boolean;
}

export function endpointOf(command: Command): Endpoint {
  const { route } = command;
  if (!route) throw new Error(`${command.name} has no route.`);
  const [method, written] = route.at.split(' ') as [Method, string];
  return {
    ...{ command, route, method },
    path: written.replace('~', '/v1/credit-unions/{creditUnionId}'),
    parameters: written.match(/(?<=\{)\w+(?=\})/g) ?? [],
    ofCreditUnion: written.startsWith('~'),
    takesJson: method !== 'GET' && method !== 'DELETE' && route.uploadLimitBytes === undefined,
  };
}

export function allEndpoints(): Endpoint[] {
  return allCommands()
    .filter(({ route }) => route)
    .map(endpointOf);
}

/** A route about any account is answered by `loans` when the suffix is a loan's. */
export function commandFor({ command }: Endpoint, input: Record<string, unknown>): Command {
  const ofLoans = loans.IN_PLACE_OF.get(command);
  return ofLoans && isLoanSuffix((input.account as AccountNumber).suffix) ? ofLoans : command;
}
