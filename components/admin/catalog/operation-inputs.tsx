"use client";

import { Plus, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button, Card, SelectField, TextAreaField, TextField } from "@/components/ui";
import {
  emptyRow,
  type FieldSpec,
  type FormRow,
  KEY_FIELD,
  type ListSpec,
  rowFieldName,
  type Texts,
} from "@/lib/admin/catalog/operation-fields";

/** What every field needs to know beside its own text. */
export interface Surroundings {
  pools: Readonly<Record<string, string>>;
  errors: Readonly<Record<string, string>>;
}

interface GroupProps extends Surroundings {
  specs: readonly FieldSpec[];
  texts: Texts;
  onChange(texts: Texts): void;
  nameOf?(path: string): string;
  /** Fields that come before those of `specs`. */
  children?: ReactNode;
}

const GRID = "grid gap-4 sm:grid-cols-2";

export function FieldGroup({ specs, children, ...group }: GroupProps): ReactNode {
  const { texts, errors, nameOf = (path) => path } = group;
  const [unfolded, setUnfolded] = useState(false);
  // A field that was once shown stays, so that emptying it does not take it from under the cursor.
  const [shown, setShown] = useState<readonly string[]>([]);
  const needed = specs.filter(
    ({ path, rare }) => rare && !shown.includes(path) && (texts[path] || errors[nameOf(path)]),
  );
  if (needed.length > 0) setShown([...shown, ...needed.map(({ path }) => path)]);
  const visible = specs.filter(({ path, rare }) => !rare || unfolded || shown.includes(path));
  return (
    <div className={GRID}>
      {children}
      {visible.map((spec) => (
        <SpecField key={spec.path} {...group} {...{ spec, nameOf }} />
      ))}
      {visible.length < specs.length && (
        <div className="-my-1 -ml-2.5 sm:col-span-2">
          <Button size="sm" variant="ghost" onClick={() => setUnfolded(true)}>
            More fields
          </Button>
        </div>
      )}
    </div>
  );
}

function SpecField(props: Omit<GroupProps, "specs"> & { spec: FieldSpec; nameOf(path: string): string }): ReactNode {
  const { spec, texts, onChange, nameOf, pools, errors } = props;
  const { path, label, hint, placeholder, kind, keys, wide } = spec;
  const bind = (field: string) => ({
    name: nameOf(field),
    value: texts[field] ?? "",
    error: errors[nameOf(field)],
    onChange: ({ target }: { target: { value: string } }) => onChange({ ...texts, [field]: target.value }),
  });
  const common = { ...bind(path), label, hint, className: wide ? "sm:col-span-2" : undefined };
  const options = spec.options === "pools" ? pools : spec.options;
  if (options) return <SelectField {...common} options={optionsOf(options, common.value)} />;
  if (kind === "lines") return <TextAreaField mono rows={2} spellCheck={false} {...common} placeholder={placeholder} />;
  return (
    <>
      {keys && (
        <SelectField
          {...bind(KEY_FIELD)}
          label={keys.label}
          options={optionsOf(keys.options, texts[KEY_FIELD] ?? "")}
        />
      )}
      <TextField {...common} placeholder={placeholder} autoComplete="off" spellCheck={false} />
    </>
  );
}

/** The catalog may say something that is not among the choices, such as a default in full, and that stays as it is. */
function optionsOf(labels: Readonly<Record<string, string>>, present: string): { value: string; label: string }[] {
  const all = Object.hasOwn(labels, present) ? labels : { ...labels, [present]: present || "As in the YAML" };
  return Object.entries(all).map(([value, label]) => ({ value, label }));
}

interface ListProps extends Surroundings {
  list: ListSpec;
  rows: readonly FormRow[];
  onChange(rows: readonly FormRow[]): void;
}

export function ListCard({ list, rows, onChange, ...surroundings }: ListProps): ReactNode {
  const { title, description, noun, named, fields } = list;
  const add = (
    <Button size="sm" onClick={() => onChange([...rows, emptyRow(list)])}>
      <Plus aria-hidden /> Add an {noun}
    </Button>
  );
  return (
    <Card flush {...{ title, description }} actions={add}>
      {rows.length > 0 &&
        rows.map((row, index) => {
          const nameOf = (path: string): string => rowFieldName(list, index, path);
          const change = (changes: Partial<FormRow>): void => onChange(rows.with(index, { ...row, ...changes }));
          return (
            <fieldset
              key={nameOf("")}
              aria-label={`${title} ${index + 1}`}
              className="relative min-w-0 not-last:border-b p-4 sm:px-5"
            >
              <FieldGroup
                {...surroundings}
                specs={fields}
                texts={row.texts}
                nameOf={nameOf}
                onChange={(texts) => change({ texts })}
              >
                {named && (
                  <TextField
                    name={nameOf("")}
                    label="Name in formulas"
                    autoComplete="off"
                    spellCheck={false}
                    value={row.name}
                    error={surroundings.errors[nameOf("")]}
                    onChange={({ target }) => change({ name: target.value })}
                  />
                )}
              </FieldGroup>
              <Button
                size="sm"
                variant="ghost"
                aria-label={`Remove ${noun} ${row.name || index + 1}`}
                className="absolute top-2 right-2 px-1.5!"
                onClick={() => onChange(rows.toSpliced(index, 1))}
              >
                <Trash2 aria-hidden />
              </Button>
            </fieldset>
          );
        })}
    </Card>
  );
}
