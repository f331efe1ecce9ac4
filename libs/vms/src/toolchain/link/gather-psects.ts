// Joins the modules' psects of one name into one psect. Each cluster has its own, unless the psect
// is global (GBL) or a COLLECT option moves it.
import { PSECT, withAttribute, type PsectAttributes } from '../object/psect-attributes';
import type { PsectDefinition } from '../object/module';
import type { LinkOptions } from '../types';
import { inModule, type LinkedModule, type Messages, type Psect } from './model';

export function gatherPsects(
  modules: readonly LinkedModule[],
  options: readonly LinkOptions[],
  messages: Messages,
): Psect[] {
  const collected = new Map(
    options
      .flatMap(({ clusters }) => clusters)
      .flatMap(({ name, psects }) => psects.map((psect) => [psect, name])),
  );
  const changes = options.flatMap(({ psectAttributes }) => psectAttributes);
  const psects = new Map<string, Psect>();
  for (const module of modules) {
    for (const definition of module.object.psects) {
      const { name, size } = definition;
      const { flags, alignment } = attributesOf(definition, changes);
      const cluster = collected.get(name) ?? module.cluster;
      const key = flags & PSECT.GBL ? name : `${cluster}\n${name}`;
      const psect = psects.get(key) ?? {
        name,
        flags,
        alignment,
        cluster,
        size: 0,
        address: 0,
        contributions: [],
      };
      psects.set(key, psect);
      if (flags !== psect.flags) {
        messages.report(
          'W',
          'MULPSC',
          `conflicting attributes for psect ${name}${inModule(module)}`,
        );
      }
      psect.alignment = Math.max(psect.alignment, alignment);
      const contribution = { module, psect, size, alignment: definition.alignment, address: 0 };
      psect.contributions.push(contribution);
      module.contributions.push(contribution);
    }
  }
  const names = new Set([...psects.values()].map(({ name }) => name));
  for (const name of new Set([...collected.keys(), ...changes.map(({ psect }) => psect)])) {
    if (!names.has(name)) {
      messages.report('W', 'NOSUCHPSC', `psect ${name}, named in an option, is in no module`);
    }
  }
  return [...psects.values()];
}

function attributesOf(
  psect: PsectDefinition,
  changes: LinkOptions['psectAttributes'],
): PsectAttributes {
  return changes
    .filter((change) => change.psect === psect.name)
    .flatMap(({ attributes }) => attributes)
    .reduce<PsectAttributes>(
      (attributes, word) => withAttribute(attributes, word) ?? attributes,
      psect,
    );
}
