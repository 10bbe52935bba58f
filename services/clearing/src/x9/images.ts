import type { Item } from './reader.ts';

export type Side = 'front' | 'back';

export interface Image {
  readonly side: Side;
  readonly mediaType: string;
  readonly extension: string;
  readonly bytes: Uint8Array;
}

/** Any but TIFF needs an agreement between the banks. */
const FORMATS: Record<string, Pick<Image, 'mediaType' | 'extension'>> = {
  '00': { mediaType: 'image/tiff', extension: 'tif' },
  '20': { mediaType: 'image/png', extension: 'png' },
  '21': { mediaType: 'image/jpeg', extension: 'jpg' },
};
const UNKNOWN = { mediaType: 'application/octet-stream', extension: 'bin' };

/** The first view of each whole side. Views of a part, such as the signature, are passed over. */
export function imagesOf({ attached }: Item): Image[] {
  const views = attached.filter((record) => record.type === '50' || record.type === '52');
  const images = new Map<Side, Image>();
  views.forEach((detail, at) => {
    const data = views[at + 1];
    if (detail.type !== '50' || data?.type !== '52' || data.image.length === 0) return;
    const side = detail.side === '1' ? 'back' : 'front';
    if (Number(detail.descriptor) !== 0 || images.has(side)) return;
    images.set(side, { side, bytes: data.image, ...(FORMATS[detail.format] ?? UNKNOWN) });
  });
  return [...images.values()];
}
