import { callRoutes } from "../calls/routes";
import { accountRoutes } from "./accounts";
import { listAuditRoute } from "./audit";
import { createCharges } from "./batch";
import { billingRoutes } from "./billing";
import { catalogRoutes } from "./catalog";
import { chargeRoutes } from "./charges";
import { grantRoutes } from "./grants";
import { handOffRoutes } from "./hand-off";
import { holdRoutes } from "./holds";
import { installationRoutes } from "./installation";
import { invoiceRoutes } from "./invoices";
import { keyRoutes } from "./keys";
import { movingInRoutes } from "./moving-in";
import { newAccountRoutes } from "./new-account";
import { reportRoutes } from "./reports";
import { revenueRoutes } from "./revenue";
import { reversalRoutes } from "./reversals";
import { createServiceKeyRoute } from "./service-keys";
import { statementRoutes } from "./statements";
import { trialRoutes } from "./trials";

/** In the order of the reference. */
export const sellerRoutes = [
  ...newAccountRoutes,
  ...accountRoutes,
  ...trialRoutes,
  ...movingInRoutes,
  ...keyRoutes,
  ...chargeRoutes,
  createCharges,
  ...reversalRoutes,
  ...holdRoutes,
  ...grantRoutes,
  ...handOffRoutes,
  ...billingRoutes,
  ...invoiceRoutes,
  ...reportRoutes,
  ...statementRoutes,
  ...revenueRoutes,
  ...callRoutes,
  ...catalogRoutes,
  createServiceKeyRoute,
  listAuditRoute,
  ...installationRoutes,
];
