import { customerPage } from "@/components/admin/accounts/customer-page";
import { OverviewView } from "@/components/portal/usage";

export const metadata = { title: "Customer's overview" };

export default customerPage("/view", OverviewView);
