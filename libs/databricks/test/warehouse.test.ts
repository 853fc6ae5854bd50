import { databricksCredentials } from '@pagelake/databricks-api';
import { expect, onTestFinished, test } from 'vitest';
import { call } from '../../databricks-api/src/workspace.ts';
import { Warehouse } from '../src/warehouse.ts';
import { resultOf, WarehouseMock } from './warehouse-mock.ts';

async function warehouseAt(query = '', waitSeconds = 900) {
  const mock = await WarehouseMock.start(() => resultOf([{ answer: '42' }]));
  const credentials = databricksCredentials({ ...mock.workspace.env, DATABRICKS_HOST: mock.workspace.host + query })!;
  const warehouse = new Warehouse(credentials, 'abc123', waitSeconds);
  onTestFinished(() => warehouse.close().then(() => mock.workspace.stop()));
  return { mock, credentials, warehouse };
}

test.each([
  [403, 'x-thriftserver-error-message', 'databricks_refused'],
  [404, 'x-databricks-error-or-redirect-message', 'warehouse_missing'],
  [503, 'x-databricks-reason-phrase', 'databricks_unreachable'],
])('the reason for a %i is taken from %s', async (status, header, code) => {
  const { mock, warehouse } = await warehouseAt('', 0.1);
  mock.workspace.warehouse = async () => ({ status, headers: { [header]: 'The warehouse was deleted.' } });
  const message = expect.stringContaining(`${status} (The warehouse was deleted)`);
  await expect(warehouse.all('SELECT 1')).rejects.toMatchObject({ code, message });
});

test('a statement is polled through more 503s than the driver rides out, and sent once', async () => {
  const { mock, warehouse } = await warehouseAt();
  mock.engine = () => {
    mock.coldRequests = 4;
    return resultOf([{ answer: '42' }]);
  };
  expect(await warehouse.all('SELECT 1')).toEqual([{ answer: '42' }]);
  expect(mock.statements).toHaveLength(1);
});

test("the host's workspace id goes with every request", async () => {
  const { mock, credentials, warehouse } = await warehouseAt('/?o=1234567890#folder');
  await warehouse.all('SELECT 1');
  await call(credentials, { method: 'GET', path: '/api/2.0/fs/directories/Volumes/main/docs/inbox' });
  const { requests } = mock.workspace;
  expect(new Set(requests.map(({ headers }) => headers['x-databricks-org-id']))).toEqual(new Set(['1234567890']));
  expect(requests.find(({ path }) => path.startsWith('/sql'))?.query.get('o')).toBe('1234567890');
});
