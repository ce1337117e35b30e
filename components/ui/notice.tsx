import clsx from "clsx";
import { CircleAlert, CircleCheck, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { SupportText } from "./support";

const TONES = {
  info: { Icon: Info, box: "border-info/20 bg-info-soft", icon: "text-info" },
  ok: { Icon: CircleCheck, box: "border-ok/20 bg-ok-soft", icon: "text-ok" },
  warn: { Icon: TriangleAlert, box: "border-warn/20 bg-warn-soft", icon: "text-warn" },
  danger: { Icon: CircleAlert, box: "border-danger/20 bg-danger-soft", icon: "text-danger" },
};

interface NoticeProps {
  tone?: keyof typeof TONES;
  title?: ReactNode;
  action?: ReactNode;
  children?: ReactNode;
}

export function Notice({ tone = "info", title, action, children }: NoticeProps): ReactNode {
  const { Icon, box, icon } = TONES[tone];
  return (
    <div
      role={tone === "danger" ? "alert" : "status"}
      className={clsx("flex flex-wrap items-center gap-x-4 gap-y-2 rounded-lg border px-3.5 py-2.5 text-left", box)}
    >
      <div className="flex min-w-0 flex-1 basis-56 gap-2.5">
        <Icon aria-hidden className={clsx("mt-0.5 size-4 shrink-0", icon)} />
        <div className="min-w-0 flex-1 space-y-0.5">
          {title && <p className="font-medium">{title}</p>}
          {children && <div>{typeof children === "string" ? <SupportText text={children} /> : children}</div>}
        </div>
      </div>
      {action}
    </div>
  );
}
