// One sample API for each preset catalog, with the calls that the demo's customers make.
// A sample is plain data and functions, and touches nothing.

import type { PresetName } from "@/lib/catalog/presets";
import { companyRecords } from "./company-records";
import { languageModel } from "./language-model";
import { permitSearch } from "./permit-search";
import { prepaid } from "./prepaid";
import { propertyData } from "./property-data";
import type { Sample } from "./sample";

export const SAMPLES: Readonly<Record<PresetName, Sample>> = {
  "property-data": propertyData,
  "company-records": companyRecords,
  "permit-search": permitSearch,
  "language-model": languageModel,
  prepaid,
};
