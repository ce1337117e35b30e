import type { ReactNode } from "react";
import { Card, Form, SelectField, SubmitButton, TextField } from "@/components/ui";
import { presentZoneName, type User } from "@/lib/access";
import type { FormAction } from "@/lib/auth";

export function ProfileCard({ user, action }: { user: User; action: FormAction<undefined> }): ReactNode {
  const zones = new Set(["UTC", ...[user.timeZone, ...Intl.supportedValuesOf("timeZone")].map(presentZoneName).sort()]);
  return (
    <Card id="profile" title="Your profile" description={`Signed in as ${user.email}.`}>
      <Form action={action}>
        <div className="grid gap-4 sm:grid-cols-2">
          <TextField name="name" label="Your name" autoComplete="name" defaultValue={user.name ?? ""} />
          <SelectField
            key={user.timeZone}
            name="time_zone"
            label="Time zone"
            hint="Days in charts and exports follow it."
            options={[...zones].map((value) => ({ value, label: value.replaceAll("_", " ") }))}
            defaultValue={user.timeZone}
          />
        </div>
        <SubmitButton variant="secondary">Save profile</SubmitButton>
      </Form>
    </Card>
  );
}
