export { serveLogo as GET } from "@/lib/auth/brand";

export const dynamic = "force-dynamic";
