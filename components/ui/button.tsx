import clsx from "clsx";
import type { ComponentProps, ReactNode } from "react";
import { Link, PlainLink } from "./link";
import { LinkProgress } from "./link-progress";

const VARIANTS = {
  primary: "border-black/10 bg-brand text-on-brand shadow-card hover:brightness-95 dark:hover:brightness-110",
  secondary: "border-line-strong/70 bg-surface text-ink shadow-card hover:bg-subtle",
  ghost: "border-transparent text-muted hover:bg-subtle hover:text-ink",
  danger: "border-black/10 bg-[#c62330] text-white shadow-card hover:bg-[#ab1c28]",
};

const SIZES = { sm: "min-h-7 px-2.5 text-[13px]", md: "min-h-9 px-3.5 text-sm" };

export interface ButtonLook {
  variant?: keyof typeof VARIANTS;
  size?: keyof typeof SIZES;
  className?: string;
}

function buttonClass({ variant = "secondary", size = "md", className }: ButtonLook): string {
  return clsx(
    "inline-flex max-w-full shrink-0 items-center justify-center gap-1.5 rounded-md border py-0.5 font-medium",
    "disabled:pointer-events-none disabled:opacity-50 aria-disabled:opacity-60 [&_svg]:size-4 [&_svg]:shrink-0",
    VARIANTS[variant],
    SIZES[size],
    className,
  );
}

export function Button({ variant, size, className, ...props }: ButtonLook & ComponentProps<"button">): ReactNode {
  return <button type="button" className={buttonClass({ variant, size, className })} {...props} />;
}

type ButtonLinkProps = ButtonLook &
  ComponentProps<"a"> & {
    href: string;
    /** For a download or another site, which the router must neither prefetch nor render. */
    plain?: boolean;
  };

export function ButtonLink({ variant, size, className, plain, ...props }: ButtonLinkProps): ReactNode {
  const look = buttonClass({ variant, size, className });
  if (plain) return <PlainLink className={look} {...props} />;
  return (
    <Link className={look} {...props}>
      {props.children}
      <LinkProgress />
    </Link>
  );
}
