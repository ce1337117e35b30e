import { customerPage } from "@/components/admin/accounts/customer-page";
import { UsageView } from "@/components/portal/usage";

export const metadata = { title: "Customer's usage" };

export default customerPage("/view/usage", UsageView);
