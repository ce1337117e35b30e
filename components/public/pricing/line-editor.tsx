import { Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { CheckField, SelectField, TextField } from "@/components/ui/fields";
import type { LineResult, MixField, OperationForm, TypedLine } from "@/lib/catalog/describing/mix";
import { MAX_STORED_CHARACTERS } from "@/lib/catalog/limits";

const CHOICE_WORDS = new Map([
  ["yes", "Yes"],
  ["no", "No"],
]);

interface LineEditorProps {
  number: number;
  line: TypedLine;
  operations: readonly (readonly [id: string, name: string])[];
  form: OperationForm | undefined;
  result: LineResult | undefined;
  /** Null removes the line. */
  onChange: (line: TypedLine | null) => void;
}

export function LineEditor({ number, line, operations, form, result, onChange }: LineEditorProps): ReactNode {
  const { fields = [], unit = "Calls" } = form ?? {};
  const fault = result && "error" in result ? result : null;
  const errorAt = (name: string): string | undefined => (fault?.field === name ? fault.error : undefined);
  const placed = fault?.field === "calls" || fields.some(({ name }) => name === fault?.field);
  return (
    <fieldset aria-label={`Line ${number}`} className="grid min-w-0 grid-cols-2 gap-3 p-4 sm:grid-cols-3 sm:px-5">
      <SelectField
        name="operation"
        label="Operation"
        className="col-span-2"
        options={operations.map(([value, label]) => ({ value, label }))}
        value={line.operation}
        onChange={(event) => onChange({ operation: event.target.value, calls: line.calls, values: {} })}
      />
      <TextField
        name="calls"
        label={`${unit} a month`}
        inputMode="numeric"
        maxLength={16}
        error={errorAt("calls")}
        value={line.calls}
        onChange={(event) => onChange({ ...line, calls: event.target.value })}
      />
      {fields.map((field) => (
        <ValueField
          key={field.name}
          field={field}
          error={errorAt(field.name)}
          value={line.values[field.name] ?? field.initial}
          onChange={(value) => onChange({ ...line, values: { ...line.values, [field.name]: value } })}
        />
      ))}
      <div className="col-span-full flex items-center justify-between gap-3 text-[13px] text-muted tabular-nums">
        <p>
          {result && "total" in result && (
            <span key={result.each + result.total}>
              {result.each} each: <strong className="font-medium text-ink">{result.total}</strong>
            </span>
          )}
          {fault && !placed && <span className="text-danger">{fault.error}</span>}
        </p>
        <Button
          variant="ghost"
          size="sm"
          className="-mr-2"
          aria-label={`Remove line ${number}`}
          onClick={() => onChange(null)}
        >
          <Trash2 aria-hidden /> Remove
        </Button>
      </div>
    </fieldset>
  );
}

interface ValueFieldProps {
  field: MixField;
  value: string;
  error: string | undefined;
  onChange: (value: string) => void;
}

function ValueField({ field, value, error, onChange }: ValueFieldProps): ReactNode {
  const { name, label, parameter, kind, initial, placeholder, options = [] } = field;
  const hint = parameter && <code className="font-mono">{parameter}</code>;
  if (kind === "checks") {
    const ticked = value.split(",").map((item) => item.trim());
    const toggle = (option: string): void =>
      onChange(options.filter((each) => ticked.includes(each) !== (each === option)).join(","));
    return (
      <fieldset className="min-w-0">
        <legend className="mb-1.5 font-medium text-[13px]">{label}</legend>
        <div className="flex min-h-9 flex-wrap items-center gap-x-4 gap-y-1">
          {options.map((option) => (
            <CheckField
              key={option}
              name={name}
              label={option}
              checked={ticked.includes(option)}
              onChange={() => toggle(option)}
            />
          ))}
        </div>
        <p className={`mt-1.5 text-xs ${error ? "text-danger" : "text-muted"}`}>{error ?? hint}</p>
      </fieldset>
    );
  }
  const shared = {
    name,
    label,
    hint,
    error,
    value,
    onChange: (event: { target: { value: string } }) => onChange(event.target.value),
  };
  if (kind === "choice") {
    const wordsFor = (option: string): string => CHOICE_WORDS.get(option) ?? (option || placeholder || "");
    return <SelectField {...shared} options={options.map((option) => ({ value: option, label: wordsFor(option) }))} />;
  }
  const inputMode = kind === "number" ? "numeric" : "text";
  return (
    <TextField
      {...shared}
      maxLength={MAX_STORED_CHARACTERS}
      inputMode={inputMode}
      placeholder={placeholder ?? initial}
    />
  );
}
