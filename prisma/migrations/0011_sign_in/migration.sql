ALTER TABLE "users" ADD COLUMN "terms_accepted_at" TIMESTAMPTZ(3), ADD COLUMN "google_subject" TEXT;

ALTER TABLE "sign_in_links" ADD COLUMN "google_subject" TEXT, ADD COLUMN "browser" TEXT;

ALTER TABLE "invitations" ADD COLUMN "invited_by" TEXT;

CREATE TABLE "removals" (
    "user_id" TEXT NOT NULL,
    "account_id" TEXT NOT NULL,
    "account_name" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "removals_pkey" PRIMARY KEY ("user_id", "account_id"),
    CONSTRAINT "removals_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE
);
