export { VERSION } from '@pagelake/config/version';
