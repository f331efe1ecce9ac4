// The manual leads only to what exists: its links, their anchors, and the source files that it names.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import MarkdownIt from 'markdown-it';

const pathsIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).map(
    (entry) => join(entry.parentPath, entry.name) + (entry.isDirectory() ? '/' : ''),
  );
const tree = ['apps', 'docs', 'examples', 'labs', 'libs', 'test', 'tools'].flatMap(pathsIn);
const pages = new Map(
  ['README.md', ...tree.filter((path) => path.endsWith('.md'))].map((page) => [
    page,
    new MarkdownIt().parse(readFileSync(page, 'utf8'), {}),
  ]),
);

const spansOf = (page: string) => pages.get(page)!.flatMap(({ children }) => children ?? []);
const codeIn = (page: string) =>
  spansOf(page).flatMap(({ type, content }) => (type === 'code_inline' ? content : []));
const linksIn = (page: string) =>
  spansOf(page)
    .flatMap((span) => span.attrGet('href') ?? span.attrGet('src') ?? [])
    .map(String)
    .filter((link) => !/^\w+:/.test(link));

/** As GitHub makes them from headings. */
const anchorsIn = (page: string) =>
  (pages.get(page) ?? [])
    .filter((_, index, tokens) => tokens[index - 1]?.type === 'heading_open')
    .map(({ content }) =>
      content
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

const everywhere = (faultsIn: (page: string) => string[]) =>
  [...pages.keys()].flatMap((page) => faultsIn(page).map((fault) => `${page}: ${fault}`));

it('has no broken link or anchor', () => {
  const isBroken = (page: string, link: string) => {
    const [path, anchor] = link.split('#');
    const target = path === '' ? page : join(dirname(page), path);
    return !existsSync(target) || (anchor !== undefined && !anchorsIn(target).includes(anchor));
  };
  expect(everywhere((page) => linksIn(page).filter((link) => isBroken(page, link)))).toEqual([]);
});

it('lists every page in the README', () => {
  const manual = [...pages.keys()].filter((page) => page.startsWith('docs/'));
  expect(linksIn('README.md')).toEqual(expect.arrayContaining(manual));
});

it('names only source files and folders that exist', () => {
  const isSource = (code: string) =>
    /^[a-z][\w./-]*\.tsx?$|^(apps|libs|tools|test)\/[\w./-]*$/.test(code);
  const exists = (code: string) =>
    existsSync(code) || tree.some((path) => path.endsWith(`/${code}`));
  const missingFrom = (page: string) =>
    codeIn(page).filter((code) => isSource(code) && !exists(code));
  expect(everywhere(missingFrom)).toEqual([]);
});

it.each(['docs/workbook.md', 'docs/architecture.md'])('gives exact paths in %s', (page) => {
  const paths = codeIn(page).filter((code) => /^[a-z][\w.-]*\/[\w./-]*$/.test(code));
  expect(paths.length).toBeGreaterThan(20);
  expect(paths.filter((path) => !existsSync(path) && !existsSync(`libs/vms/src/${path}`))).toEqual(
    [],
  );
});
