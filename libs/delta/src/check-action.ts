import { keyOf, type Action, type Add, type Remove } from './actions.ts';
import { vectorKey } from './deletion-vector.ts';

const isText = (value: unknown): boolean => typeof value === 'string';
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isNames = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isTextMap = (value: unknown): boolean => Object.values(value ?? {}).every((each) => isText(each ?? ''));

/** Throws unless the fields that pagelake relies on have their types, so that a damaged log is named where it is read. */
export function checkAction(value: unknown): Action {
  if (typeof value !== 'object' || value === null) throw new Error('it holds something that is not an action');
  const { protocol, metaData, add, remove, cdc, txn } = value as Action;
  const sound = {
    protocol:
      !protocol ||
      ([protocol.minReaderVersion, protocol.minWriterVersion].every(isCount) &&
        [protocol.readerFeatures ?? [], protocol.writerFeatures ?? []].every(isNames)),
    metaData:
      !metaData ||
      (isText(metaData.schemaString) && isNames(metaData.partitionColumns) && isTextMap(metaData.configuration)),
    add: !add || (namesFile(add) && isCount(add.size) && isText(add.stats ?? '') && isTextMap(add.tags)),
    remove: !remove || namesFile(remove),
    cdc: !cdc || namesFile(cdc),
    txn: !txn || (isText(txn.appId) && typeof txn.version === 'number'),
  };
  const flawed = Object.entries(sound).find(([, isSound]) => !isSound)?.[0];
  if (flawed) throw new Error(`it holds a malformed ${flawed} action`);
  return value;
}

function namesFile(file: Add | Remove): boolean {
  if (!isText(file.path) || keyOf(file) === '') return false;
  const vector = file.deletionVector;
  if (!vector) return true;
  const { storageType, pathOrInlineDv, offset, sizeInBytes, cardinality } = vector;
  if (!isText(pathOrInlineDv) || ![offset ?? 0, sizeInBytes, cardinality].every(isCount)) return false;
  return storageType === 'i' || storageType === 'p' || vectorKey(vector) !== undefined;
}
