import type { ReactNode } from "react";
import { Card, Form, SelectField, SubmitButton, TextField } from "@/components/ui";
import type { AlertSettings } from "@/lib/alerts";
import type { FormAction } from "@/lib/auth";

const ON_SPIKE: { value: AlertSettings["onSpike"]; label: string }[] = [
  { value: "alert", label: "Send an alert" },
  { value: "pause", label: "Send an alert, and pause auto top-up" },
  { value: "off", label: "Do nothing" },
];

interface AlertsCardProps extends AlertSettings {
  action: FormAction<undefined>;
}

export function AlertsCard({ thresholds, addresses, onSpike, action }: AlertsCardProps): ReactNode {
  return (
    <Card
      id="alerts"
      title="Alerts"
      description="Owners get a mail at 80% and 100% of an allowance, when calls are refused or a key reaches its budget, and about top-ups."
    >
      <Form action={action}>
        <div className="grid gap-4 sm:grid-cols-2">
          <TextField
            name="thresholds"
            label="Also alert at"
            placeholder="None"
            hint="Percentages of the allowance, such as 50, 90."
            defaultValue={thresholds.join(", ")}
            autoComplete="off"
          />
          <TextField
            name="addresses"
            label="Also mail"
            placeholder="Nobody else"
            hint="Addresses, with commas between them."
            inputMode="email"
            defaultValue={addresses.join(", ")}
            autoComplete="off"
          />
          <SelectField
            name="on_spike"
            label="On a sudden rise in spending"
            hint="That is an hour that costs over five times your busiest of the 14 days before, and over a tenth of your allowance."
            options={ON_SPIKE}
            defaultValue={onSpike}
          />
        </div>
        <SubmitButton variant="secondary">Save alerts</SubmitButton>
      </Form>
    </Card>
  );
}
