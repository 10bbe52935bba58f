export const INSUFFICIENT_PRIVILEGE = { code: '42501' };

/**
 * Runs SQL on the owner's connection as a service would, for a credit union or for none, and
 * keeps nothing of it.
 */
export async function runAsService(owner, { service, cu }, text) {
  await owner.query(`begin; set local session authorization estes_${service}`);
  try {
    if (cu) await owner.query('select placement.enter($1, 1)', [cu.id]);
    return (await owner.query(text)).rows;
  } finally {
    await owner.query('rollback');
  }
}
