// One headless Chromium for a group of tests: the machine's own, or the distribution's packages.
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium, type Page } from 'playwright-core';
import { firstWay, run, unpack } from '../../tools/support/find-program';
import { cannotRun } from './cannot-run';

const CACHE = join(process.cwd(), '.cache/chromium');
const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const MACOS_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
const PATIENCE_MS = 60_000;

interface ChromiumCommand {
  readonly executablePath: string;
  readonly env: NodeJS.ProcessEnv;
}

/** A command, or why each way failed. */
function findChromium(): ChromiumCommand | string[] {
  return firstWay({
    'Chromium or Chrome on the PATH': () => installed(process.env),
    'apt-get download': () => unpacked(CACHE, process.env),
  });
}

function working(executablePath: string, env: NodeJS.ProcessEnv): ChromiumCommand {
  run(executablePath, ['--version'], env);
  return { executablePath, env };
}

function installed(env: NodeJS.ProcessEnv): ChromiumCommand {
  const directories = env.PATH?.split(delimiter) ?? [];
  const paths = NAMES.flatMap((name) => directories.map((directory) => join(directory, name)));
  const path = [...paths, MACOS_CHROME].find((each) => existsSync(each));
  if (!path) throw new Error('not found');
  return working(path, env);
}

/** A machine without a browser may have no fonts either, and then text takes up no room. */
function unpacked(cache: string, env: NodeJS.ProcessEnv): ChromiumCommand {
  const withLibraries = unpack(['chromium', 'chromium-common', 'fonts-dejavu-core'], cache, env);
  const FONTCONFIG_FILE = join(cache, 'fonts.conf');
  const fonts = '<dir prefix="relative">usr/share/fonts</dir><dir>/usr/share/fonts</dir>';
  writeFileSync(
    FONTCONFIG_FILE,
    `<fontconfig>${fonts}<cachedir>${cache}/fonts</cachedir></fontconfig>`,
  );
  return working(join(cache, 'usr/lib/chromium/chromium'), { ...withLibraries, FONTCONFIG_FILE });
}

/** A script error or a breach of the content security policy fails the test in which it happens. */
export function describeWithChromium(
  title: string,
  define: (open: (url: string) => Promise<Page>) => void,
): void {
  const found = findChromium();
  if (Array.isArray(found)) return cannotRun(title, 'Chromium', found);
  describe(title, () => {
    let browser: Browser;
    const errors: string[] = [];
    beforeAll(async () => (browser = await chromium.launch(found)));
    afterEach(() => expect(errors.splice(0)).toEqual([]));
    define(async (url) => {
      const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
      page.setDefaultTimeout(PATIENCE_MS);
      page.on('pageerror', ({ message }) => errors.push(message));
      page.on(
        'console',
        (line) => /Content.Security.Policy/.test(line.text()) && errors.push(line.text()),
      );
      await page.goto(url);
      return page;
    });
    afterAll(() => browser.close());
  });
}
