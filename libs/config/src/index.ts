export { settingsFrom, type SettingKey, type Settings } from './schema.ts';
export { absolute, locationsOf, volumePath, type Locations } from './locations.ts';
export { loadSettings, type SettingSources } from './load.ts';
export { publicSettings, withoutCredentials } from './secrets.ts';
export { SHAPING_SETTINGS, shapingOf } from './shaping.ts';
export { VERSION } from './version.ts';
