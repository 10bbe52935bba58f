export interface Route {
  readonly creditUnionId: string;
  readonly routingNumbers: readonly string[];
  readonly cardPrefixes: readonly string[];
}

/** What a message says of whom it is for. */
export interface Address {
  readonly cardNumber: string;
  /** Field 100: a routing number, or the id of a credit union whose id is digits. */
  readonly institution?: string | undefined;
}

const withoutFill = (institution: string): string => institution.replace(/^0+/, '');

/** Selects the credit union for a card message. */
export class Routes {
  readonly all: readonly Route[];
  readonly creditUnionIds = new Set<string>();
  readonly #byPrefix = new Map<string, string>();
  readonly #byInstitution = new Map<string, Set<string>>();
  /** Longest first. */
  readonly #prefixLengths: number[];

  constructor(routes: readonly Route[]) {
    this.all = routes;
    for (const { creditUnionId, routingNumbers, cardPrefixes } of routes) {
      this.creditUnionIds.add(creditUnionId);
      for (const prefix of cardPrefixes) this.#byPrefix.set(prefix, creditUnionId);
      for (const name of [creditUnionId, ...routingNumbers].map(withoutFill)) {
        const sharing = this.#byInstitution.get(name) ?? new Set();
        this.#byInstitution.set(name, sharing.add(creditUnionId));
      }
    }
    const lengths = new Set([...this.#byPrefix.keys()].map((prefix) => prefix.length));
    this.#prefixLengths = [...lengths].sort((a, b) => b - a);
  }

  /** A message that is addressed to a stranger selects nobody, whatever its card. */
  select({ cardNumber, institution }: Address): string | undefined {
    if (institution === undefined) return this.#longestPrefix(cardNumber);
    const named = this.#byInstitution.get(withoutFill(institution));
    if (!named) return undefined;
    return named.size === 1 ? [...named][0] : this.#longestPrefix(cardNumber, named);
  }

  #longestPrefix(cardNumber: string, among?: ReadonlySet<string>): string | undefined {
    for (const length of this.#prefixLengths) {
      const owner = this.#byPrefix.get(cardNumber.slice(0, length));
      if (owner !== undefined && (!among || among.has(owner))) return owner;
    }
    return undefined;
  }
}
