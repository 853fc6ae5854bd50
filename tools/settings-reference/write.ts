import { writeFileSync } from 'node:fs';
import { PAGE_FILE, settingsPage } from './page.ts';

writeFileSync(PAGE_FILE, settingsPage());
