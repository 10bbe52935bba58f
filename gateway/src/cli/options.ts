import { InvalidArgumentError, Option } from 'commander';

export const DEFAULT_DATA = '.estes';

export function dataOption(): Option {
  return new Option('--data <dir>', 'the data folder').env('ESTES_DATA').default(DEFAULT_DATA);
}

export function exchangeOption(): Option {
  const description = 'the folder where files are picked up and delivered';
  return new Option('--exchange <dir>', description).env('ESTES_EXCHANGE');
}

export function jsonOption(): Option {
  return new Option('--json', 'print JSON, for programs');
}

export function portOption(flags: string, description: string, fallback: number): Option {
  return new Option(flags, `${description}; 0 picks a free one`)
    .default(fallback)
    .argParser((text) => {
      if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
      throw new InvalidArgumentError('A port is a number from 0 to 65535.');
    });
}
