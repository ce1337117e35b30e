// The alerts that the ledger raises: their settings, their words, their list and their mails.
// It writes alerts and their settings, and queues mail. It reads balances, usage and billing, and has the ledger judge a sudden rise.

export { type AlertSettings, eraseAlertAddresses, readAlertSettings, saveAlertSettings } from "./alert-settings";
export { type AlertWords, describeAlert } from "./describe-alert";
export { type Alert, findAlerts, keyOfAlert, listAlerts } from "./list-alerts";
export { dismissAlert, listOpenAlerts, mayDismiss } from "./open-alerts";
