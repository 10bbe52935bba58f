import { setFlagsFromString } from 'node:v8';

let underWay = 0;

/**
 * V8 lets a busy heap grow to four times what is live before it collects. That suits cards, but
 * bulk work would then double the process for nothing but garbage, so it runs under a lower ceiling.
 */
export async function frugally<T>(work: () => Promise<T>): Promise<T> {
  if (underWay++ === 0) setFlagsFromString('--heap-growing-percent=60');
  try {
    return await work();
  } finally {
    if (--underWay === 0) setFlagsFromString('--heap-growing-percent=0');
  }
}
