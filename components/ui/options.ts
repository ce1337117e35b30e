/** A `SelectField`'s options for things that have an id and a name, such as pools, plans and operations. */
export function optionsOf(items: Iterable<{ id: string; name: string }>): { value: string; label: string }[] {
  return [...items].map(({ id, name }) => ({ value: id, label: name }));
}
