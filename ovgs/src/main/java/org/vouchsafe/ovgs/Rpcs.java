package org.vouchsafe.ovgs;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.groups.Components;
import org.vouchsafe.masa.groups.Delegations;
import org.vouchsafe.masa.groups.DomainCerts;
import org.vouchsafe.masa.groups.Grants;
import org.vouchsafe.masa.groups.GroupOrders;
import org.vouchsafe.masa.groups.Groups;
import org.vouchsafe.masa.groups.Ovgs;
import ovgs.v1.AddGroupDelegatedOrgRequest;
import ovgs.v1.AddGroupDelegatedOrgResponse;
import ovgs.v1.AddSerialRequest;
import ovgs.v1.AddSerialResponse;
import ovgs.v1.AddUserRoleRequest;
import ovgs.v1.AddUserRoleResponse;
import ovgs.v1.CreateDomainCertRequest;
import ovgs.v1.CreateDomainCertResponse;
import ovgs.v1.CreateGroupRequest;
import ovgs.v1.CreateGroupResponse;
import ovgs.v1.DeleteDomainCertRequest;
import ovgs.v1.DeleteDomainCertResponse;
import ovgs.v1.DeleteGroupRequest;
import ovgs.v1.DeleteGroupResponse;
import ovgs.v1.GetComponentsRequest;
import ovgs.v1.GetDomainCertRequest;
import ovgs.v1.GetGroupRequest;
import ovgs.v1.GetOwnershipVoucherRequest;
import ovgs.v1.GetOwnershipVouchersRequest;
import ovgs.v1.GetOwnershipVouchersResponse;
import ovgs.v1.GetSerialRequest;
import ovgs.v1.GetSerialsRequest;
import ovgs.v1.GetSerialsResponse;
import ovgs.v1.GetUserRoleRequest;
import ovgs.v1.RemoveGroupDelegatedOrgRequest;
import ovgs.v1.RemoveGroupDelegatedOrgResponse;
import ovgs.v1.RemoveSerialRequest;
import ovgs.v1.RemoveSerialResponse;
import ovgs.v1.RemoveUserRoleRequest;
import ovgs.v1.RemoveUserRoleResponse;

/** Maps each gRPC method to its use case. */
final class Rpcs {
    private Rpcs() {}

    static List<Rpc> of(Ovgs ovgs) {
        return Stream.of(
                        groups(ovgs.groups()),
                        delegations(ovgs.delegations()),
                        grants(ovgs.grants()),
                        components(ovgs.components()),
                        certificates(ovgs.certificates()),
                        orders(ovgs.orders()))
                .flatMap(List::stream)
                .toList();
    }

    private static List<Rpc> groups(Groups groups) {
        return List.of(
                Rpc.unary(
                        CreateGroupRequest.getDefaultInstance(),
                        1,
                        (caller, request) -> CreateGroupResponse.newBuilder()
                                .setGroupId(groups.create(
                                        caller, Requests.text("parent", request.getParent()), request.getDescription()))
                                .build()),
                Rpc.unary(DeleteGroupRequest.getDefaultInstance(), 1, (caller, request) -> {
                    groups.delete(caller, Requests.text("group_id", request.getGroupId()));
                    return DeleteGroupResponse.getDefaultInstance();
                }),
                Rpc.unary(
                        GetGroupRequest.getDefaultInstance(),
                        Rpc.LARGE,
                        (caller, request) ->
                                Responses.group(groups.get(caller, Requests.text("group_id", request.getGroupId())))));
    }

    private static List<Rpc> delegations(Delegations delegations) {
        return List.of(
                Rpc.unary(AddGroupDelegatedOrgRequest.getDefaultInstance(), 1, (caller, request) -> {
                    delegations.add(
                            caller,
                            Requests.text("group_id", request.getGroupId()),
                            Requests.text("org_id", request.getOrgId()));
                    return AddGroupDelegatedOrgResponse.getDefaultInstance();
                }),
                Rpc.unary(RemoveGroupDelegatedOrgRequest.getDefaultInstance(), 1, (caller, request) -> {
                    delegations.remove(
                            caller,
                            Requests.text("group_id", request.getGroupId()),
                            Requests.text("org_id", request.getOrgId()));
                    return RemoveGroupDelegatedOrgResponse.getDefaultInstance();
                }));
    }

    private static List<Rpc> grants(Grants grants) {
        return List.of(
                Rpc.unary(AddUserRoleRequest.getDefaultInstance(), 1, (caller, request) -> {
                    grants.add(
                            caller,
                            Requests.account(request.getUsername(), request.getUserType(), request.getOrgId()),
                            Requests.text("group_id", request.getGroupId()),
                            Requests.role(request.getUserRole()));
                    return AddUserRoleResponse.getDefaultInstance();
                }),
                Rpc.unary(RemoveUserRoleRequest.getDefaultInstance(), 1, (caller, request) -> {
                    grants.remove(
                            caller,
                            Requests.account(request.getUsername(), request.getUserType(), request.getOrgId()),
                            Requests.text("group_id", request.getGroupId()));
                    return RemoveUserRoleResponse.getDefaultInstance();
                }),
                Rpc.unary(
                        GetUserRoleRequest.getDefaultInstance(),
                        1,
                        (caller, request) -> Responses.roles(grants.of(
                                caller,
                                Requests.account(request.getUsername(), request.getUserType(), request.getOrgId())))));
    }

    private static List<Rpc> components(Components components) {
        return List.of(
                Rpc.unary(AddSerialRequest.getDefaultInstance(), 1, (caller, request) -> {
                    components.add(
                            caller,
                            Requests.component(request.getComponent()),
                            Requests.text("group_id", request.getGroupId()));
                    return AddSerialResponse.getDefaultInstance();
                }),
                Rpc.unary(RemoveSerialRequest.getDefaultInstance(), 1, (caller, request) -> {
                    components.remove(
                            caller,
                            Requests.component(request.getComponent()),
                            Requests.text("group_id", request.getGroupId()));
                    return RemoveSerialResponse.getDefaultInstance();
                }),
                Rpc.unary(
                        GetSerialRequest.getDefaultInstance(),
                        1,
                        (caller, request) -> Responses.serial(components
                                .get(caller, List.of(Requests.component(request.getComponent())))
                                .get(0))),
                Rpc.unary(
                        GetSerialsRequest.getDefaultInstance(),
                        Rpc.LARGE,
                        (caller, request) -> GetSerialsResponse.newBuilder()
                                .addAllSerials(
                                        components
                                                .get(caller, Requests.components(request.getComponentsList()))
                                                .stream()
                                                .map(Responses::serial)
                                                .toList())
                                .build()),
                Rpc.streaming(
                        GetComponentsRequest.getDefaultInstance(),
                        Rpc.LARGE,
                        request -> componentsAfter(components, Requests.text("group_id", request.getGroupId()), "")));
    }

    private static Rpc.Reply componentsAfter(Components components, String group, String serial) {
        return caller -> {
            List<Components.Details> page = components.page(caller, group, serial);
            return new Rpc.Part(
                    page.stream().map(Responses::listed).toList(),
                    page.isEmpty()
                            ? Optional.empty()
                            : Optional.of(componentsAfter(
                                    components,
                                    group,
                                    page.get(page.size() - 1).component().serial())));
        };
    }

    private static List<Rpc> certificates(DomainCerts certificates) {
        return List.of(
                Rpc.unary(
                        CreateDomainCertRequest.getDefaultInstance(),
                        1,
                        (caller, request) -> CreateDomainCertResponse.newBuilder()
                                .setCertId(certificates.create(
                                        caller,
                                        Requests.text("group_id", request.getGroupId()),
                                        Bytes.of(request.getCertificateDer().toByteArray()),
                                        request.getRevocationChecks(),
                                        Requests.time("expiry_time", request.hasExpiryTime(), request.getExpiryTime())))
                                .build()),
                Rpc.unary(
                        GetDomainCertRequest.getDefaultInstance(),
                        1,
                        (caller, request) -> Responses.certificate(
                                certificates.get(caller, Requests.text("cert_id", request.getCertId())))),
                Rpc.unary(DeleteDomainCertRequest.getDefaultInstance(), 1, (caller, request) -> {
                    certificates.delete(caller, Requests.text("cert_id", request.getCertId()));
                    return DeleteDomainCertResponse.getDefaultInstance();
                }));
    }

    private static List<Rpc> orders(GroupOrders orders) {
        return List.of(
                Rpc.unary(
                        GetOwnershipVoucherRequest.getDefaultInstance(),
                        1,
                        (caller, request) -> Responses.voucher(orders.place(
                                        caller,
                                        List.of(Requests.component(request.getComponent())),
                                        Requests.text("cert_id", request.getCertId()),
                                        Requests.lifetime(request.hasLifetime(), request.getLifetime()))
                                .get(0))),
                Rpc.unary(
                        GetOwnershipVouchersRequest.getDefaultInstance(),
                        Rpc.LARGE,
                        (caller, request) -> GetOwnershipVouchersResponse.newBuilder()
                                .addAllOwnershipVouchers(orders
                                        .place(
                                                caller,
                                                Requests.components(request.getComponentList()),
                                                Requests.text("cert_id", request.getCertId()),
                                                Requests.lifetime(request.hasLifetime(), request.getLifetime()))
                                        .stream()
                                        .map(Responses::voucher)
                                        .toList())
                                .build()));
    }
}
