// Writes the API's type declarations to dist/types. Its public files name no type from elsewhere,
// so each can be declared by itself, without checking the whole program.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import ts from 'typescript';

const source = new URL('../apps/api/src/', import.meta.url);
const target = new URL('../dist/types/', import.meta.url);

mkdirSync(target, { recursive: true });
for (const name of ['index', 'types', 'errors']) {
  const text = readFileSync(new URL(`${name}.ts`, source), 'utf8');
  const { outputText, diagnostics } = ts.transpileDeclaration(text, { fileName: `${name}.ts` });
  for (const { messageText } of diagnostics) throw new Error(`${name}.ts: ${messageText}`);
  writeFileSync(new URL(`${name}.d.ts`, target), outputText);
}
