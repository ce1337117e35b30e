// Webhooks to the seller: endpoints, signed deliveries and the delivery log.
// It writes those tables and the audit log, and contacts only the endpoints that an admin added.

export { deliverWebhook } from "./deliver-webhook";
export {
  type Delivery,
  findDelivery,
  KEPT_DAYS,
  listDeliveries,
  pruneDeliveries,
  resendDelivery,
} from "./delivery-log";
export {
  addEndpoint,
  type Endpoint,
  listEndpoints,
  removeEndpoint,
  rollEndpointSecret,
  sendTestEvent,
  updateEndpoint,
} from "./manage-endpoints";
export { queueDeliveries } from "./queue-deliveries";
export * from "./types";
