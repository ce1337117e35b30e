/** Browsers and Intl give these zones under names that their cities no longer have. */
const RENAMED = new Map([
  ["Asia/Calcutta", "Asia/Kolkata"],
  ["Asia/Katmandu", "Asia/Kathmandu"],
  ["Asia/Rangoon", "Asia/Yangon"],
  ["Asia/Saigon", "Asia/Ho_Chi_Minh"],
  ["Europe/Kiev", "Europe/Kyiv"],
  ["America/Godthab", "America/Nuuk"],
]);

export function presentZoneName(zone: string): string {
  return RENAMED.get(zone) ?? zone;
}
