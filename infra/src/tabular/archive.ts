/** The XML parts of a zip archive, read without ever holding one whole. */
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isRefusal, type Refusal } from '@estes/contracts';
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { broken, counted, MEBIBYTE, type Source } from './source.ts';

const MAX_PARTS = 2000;
/** The parser holds what it has read since the last tag, and every tag that is open. */
const MAX_BETWEEN_TAGS = MEBIBYTE;
const MAX_DEPTH = 64;

/** Names come without their namespace prefix. `text` is what an element holds after its last child. */
export interface Visitor {
  open?(name: string, attributes: Readonly<Record<string, string | undefined>>): void;
  close?(name: string, text: string): void;
}

export const damaged = (): Refusal =>
  broken('is a damaged workbook, or a zip archive of something else; save it as xlsx or CSV');

/** An outage of the store beneath says nothing against the file. */
const blamed = (error: unknown): Refusal => (isRefusal(error) ? error : damaged());

class SourceReader extends yauzl.RandomAccessReader {
  readonly #source: Source;

  constructor(source: Source) {
    super();
    this.#source = source;
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.#source.read(start, end), { objectMode: false });
  }
}

function parserFor(visitor: Visitor): (xml: string | null) => void {
  const parser = new SaxesParser({ position: false, xmlns: false });
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let [text, depth, unread] = ['', 0, 0];
  parser.on('opentag', ({ name, attributes }) => {
    [text, unread] = ['', 0];
    if (++depth > MAX_DEPTH) throw damaged();
    visitor.open?.(local(name), attributes);
  });
  parser.on('text', (more) => (text += more));
  parser.on('cdata', (more) => (text += more));
  parser.on('closetag', ({ name }) => {
    depth--;
    visitor.close?.(local(name), text);
  });
  return (xml) => {
    if ((unread += xml?.length ?? 0) > MAX_BETWEEN_TAGS) throw damaged();
    parser.write(xml);
  };
}

export class Archive {
  readonly #zip: yauzl.ZipFile;
  readonly #parts: ReadonlyMap<string, yauzl.Entry>;

  private constructor(zip: yauzl.ZipFile, parts: ReadonlyMap<string, yauzl.Entry>) {
    this.#zip = zip;
    this.#parts = parts;
  }

  static open(source: Source, maxUnzippedBytes: number): Promise<Archive> {
    return new Promise((resolve, reject) => {
      // A part that unzips to more than its stated size fails as it is read.
      const options = { autoClose: false, validateEntrySizes: true };
      const reader = new SourceReader(source);
      yauzl.fromRandomAccessReader(reader, source.sizeBytes, options, (error, zip) => {
        if (error) return reject(blamed(error));
        const parts = new Map<string, yauzl.Entry>();
        let unzippedBytes = 0;
        zip.on('error', (cause) => reject(blamed(cause)));
        zip.on('entry', (entry: yauzl.Entry) => {
          parts.set(entry.fileName.toLowerCase(), entry);
          unzippedBytes += entry.uncompressedSize;
        });
        zip.on('end', () => {
          if (unzippedBytes <= maxUnzippedBytes) return resolve(new Archive(zip, parts));
          reject(broken(`unzips to over ${counted(maxUnzippedBytes)} bytes; save it as CSV`));
        });
        if (zip.entryCount > MAX_PARTS) {
          reject(broken(`is an archive of over ${counted(MAX_PARTS)} parts`));
          zip.close();
        }
      });
    });
  }

  /** Shows a part to the visitor, and pauses after each piece of it. */
  async *visit(path: string, visitor: Visitor, maxBytes = Infinity): AsyncGenerator<void> {
    const entry = this.#parts.get(path.toLowerCase());
    if (!entry) throw damaged();
    if (entry.uncompressedSize > maxBytes) {
      throw broken(`has a part that unzips to over ${counted(maxBytes)} bytes; save it as CSV`);
    }
    const write = parserFor(visitor);
    const decoder = new TextDecoder('utf-8', { fatal: true });
    try {
      for await (const piece of await this.#unzip(entry)) {
        write(decoder.decode(piece as Buffer, { stream: true }));
        yield;
      }
      write(null);
    } catch (error) {
      throw blamed(error);
    }
  }

  async read(path: string, visitor: Visitor, maxBytes: number): Promise<void> {
    const pieces = this.visit(path, visitor, maxBytes);
    while (!(await pieces.next()).done) await nextTurn();
  }

  #unzip(entry: yauzl.Entry): Promise<Readable> {
    return new Promise((resolve, reject) => {
      this.#zip.openReadStream(entry, (error, stream) => (error ? reject(error) : resolve(stream)));
    });
  }
}
