const MANAGER = ['manager'];
const BOOKS = ['manager', 'auditor'];
const EVERYONE = ['manager', 'teller', 'auditor', 'channel', 'processor'];

/** `distinction` gives them numbers and codes that another credit union lacks. */
export async function furnishStaff(cu, distinction) {
  let branch;
  for (let count = 0; count <= distinction; count++) {
    branch = await cu.post('/branches', { name: 'Test branch' });
  }
  const newRole = (word) =>
    cu.post('/roles', { code: `${word}_${distinction}`, name: 'Test role', permissions: [] });
  const tellerNumber = String(900 + distinction);
  return {
    branch,
    role: await newRole('greeter'),
    spareRole: await newRole('spare'),
    employee: await cu.post('/employees', { tellerNumber, name: 'Test Teller', role: 'teller' }),
  };
}

const plain = () => ({});
const ofEmployee = ({ employee: { tellerNumber } }) => ({ path: { tellerNumber } });

export const STAFF_CASES = {
  'POST ~/branches': [MANAGER, () => ({ body: { name: 'Another branch' } })],
  'GET ~/branches': [EVERYONE, plain],
  'PATCH ~/branches/{number}': [
    MANAGER,
    ({ branch: { number } }) => ({ path: { number }, body: { name: 'Renamed branch' } }),
  ],

  'POST ~/roles': [
    MANAGER,
    () => ({ body: { code: 'clerk', name: 'Clerk', permissions: ['day.read'] } }),
  ],
  'GET ~/roles': [BOOKS, plain],
  'PATCH ~/roles/{code}': [
    MANAGER,
    ({ role: { code } }) => ({ path: { code }, body: { permissions: ['members.read'] } }),
  ],
  'DELETE ~/roles/{code}': [MANAGER, ({ spareRole: { code } }) => ({ path: { code } })],

  'POST ~/employees': [MANAGER, () => ({ body: { name: 'Another Teller', role: 'teller' } })],
  'GET ~/employees': [BOOKS, plain],
  'GET ~/employees/{tellerNumber}': [BOOKS, ofEmployee],
  'PATCH ~/employees/{tellerNumber}': [
    MANAGER,
    (its) => ({ ...ofEmployee(its), body: { limits: { maxWithdrawal: '500.00' } } }),
  ],
  'POST ~/employees/{tellerNumber}/unlock': [MANAGER, ofEmployee],
  'POST ~/employees/{tellerNumber}/reset': [MANAGER, ofEmployee],

  'GET ~/overrides': [BOOKS, plain],
  'GET ~/audit': [BOOKS, plain],
  'GET ~/security-report': [BOOKS, plain],
};

/** These take an employee's own credentials, which no API client has. The staff tests try them. */
export const PERSONAL_ROUTES = [
  'POST ~/enrolments',
  'POST ~/sessions',
  'GET ~/session',
  'PUT ~/session/password',
  'POST ~/overrides/{id}/approval',
  'DELETE ~/session',
];
