import { customerPage } from "@/components/admin/accounts/customer-page";
import { RequestsView } from "@/components/portal/usage";

export const metadata = { title: "Customer's requests" };

export default customerPage("/view/requests", RequestsView);
