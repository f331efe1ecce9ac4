// A drawing as a tree of SVG elements. The page makes DOM nodes of it, and `svgText` a file, so
// text that came from a node is never taken for markup.

export interface SvgElement {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | number>>;
  readonly children: readonly (SvgElement | string)[];
}

export const element = (
  tag: string,
  attributes: SvgElement['attributes'],
  ...children: SvgElement['children']
): SvgElement => ({ tag, attributes, children });

/** XML has no way to write a control character, or half of a surrogate pair. */
const NOT_XML = /[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu;

const escaped = (text: string | number): string =>
  String(text)
    .replace(NOT_XML, '.')
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);

export function svgText({ tag, attributes, children }: SvgElement): string {
  const settings = Object.entries(attributes).map(
    ([name, value]) => ` ${name}="${escaped(value)}"`,
  );
  const inside = children.map((child) =>
    typeof child === 'string' ? escaped(child) : svgText(child),
  );
  return `<${tag}${settings.join('')}>${inside.join('')}</${tag}>${tag === 'g' ? '\n' : ''}`;
}
