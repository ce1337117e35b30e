// Webhooks to the seller: endpoints, signed deliveries and the delivery log.
// It writes those tables and the audit log, and contacts only the endpoints that an admin added.

export { deliverWebhook } from "./deliver-webhook";
export * from "./delivery-log";
export * from "./manage-endpoints";
export { queueDeliveries } from "./queue-deliveries";
export * from "./types";
