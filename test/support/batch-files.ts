import { fileOf, recordsOf } from '../../services/clearing/src/x9/files.fixture.ts';

export { csv } from './imports.ts';

export const packed = (account) => account.replaceAll('-', '');

/** A direct post's account base and account type. */
export const baseAndType = (account) => account.replace(/-\d-/, ',');

export const filePath = (kind, query = {}) => `/files?${new URLSearchParams({ kind, ...query })}`;

export async function balanceFile(cu, kind, content, query?) {
  const { id } = await cu.post(filePath(kind, query), content);
  return cu.post(`/files/${id}/balance`);
}

/** Uploads, balances and posts. Gives the file with its `items`. */
export async function receiveFile(cu, kind, content, query?) {
  const { id } = await balanceFile(cu, kind, content, query);
  return { ...(await cu.post(`/files/${id}/post`)), items: await cu.all(`/files/${id}/items`) };
}

/** Each check is `[account or MICR number, serial, cents]`. */
export function cashLetter(checks, { style, ...header } = {}) {
  const bundle = checks.map(([number, serial, cents]) => {
    return { onUs: `${packed(number)}/${serial}`, cents };
  });
  return fileOf(recordsOf([bundle], header), style);
}

/** A download that is not text. */
export async function bytesAt({ connection, prefix }, path) {
  const headers = { authorization: `Bearer ${connection.token}` };
  const url = connection.url + (path.startsWith(prefix) ? path : prefix + path);
  const response = await fetch(url, { headers });
  return {
    type: response.headers.get('content-type'),
    bytes: Buffer.from(await response.arrayBuffer()),
  };
}
