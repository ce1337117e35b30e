import { build } from "../../../scripts/build.js";
import { findPostgres } from "../../../scripts/find-programs.js";
import setUpEmbedded from "../../support/embedded-setup";
import setUpPostgres from "../../support/postgres-setup";

/** Builds the pages if they are out of date. Journeys run on PostgreSQL, or without one on the embedded database. */
export default async function setUp() {
  await build("pages");
  process.env.TEST_DATABASE ??= findPostgres() ? "postgres" : "embedded";
  return process.env.TEST_DATABASE === "postgres" ? setUpPostgres() : setUpEmbedded();
}
