export { openPortalLink as GET, openPortalLink as HEAD } from "@/lib/auth/open-portal-link";
