import Sequencer from '@jest/test-sequencer';

const isSlow = ({ path }) => Number(path.includes('/test/faults/'));

/** A fresh checkout has no timings, and would leave a slow file to run alone at the end. */
export default class SlowFirst extends Sequencer {
  sort(tests) {
    return super.sort(tests).toSorted((a, b) => isSlow(b) - isSlow(a));
  }
}
