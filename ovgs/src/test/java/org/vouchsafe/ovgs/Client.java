package org.vouchsafe.ovgs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import io.grpc.CallOptions;
import io.grpc.ClientInterceptors;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonMembers;
import ovgs.v1.AccountType;
import ovgs.v1.AddGroupDelegatedOrgRequest;
import ovgs.v1.AddSerialRequest;
import ovgs.v1.AddUserRoleRequest;
import ovgs.v1.Component;
import ovgs.v1.CreateDomainCertRequest;
import ovgs.v1.CreateDomainCertResponse;
import ovgs.v1.CreateGroupRequest;
import ovgs.v1.CreateGroupResponse;
import ovgs.v1.DeleteDomainCertRequest;
import ovgs.v1.DeleteGroupRequest;
import ovgs.v1.GetComponentsRequest;
import ovgs.v1.GetComponentsResponse;
import ovgs.v1.GetDomainCertRequest;
import ovgs.v1.GetDomainCertResponse;
import ovgs.v1.GetGroupRequest;
import ovgs.v1.GetGroupResponse;
import ovgs.v1.GetOwnershipVoucherRequest;
import ovgs.v1.GetOwnershipVoucherResponse;
import ovgs.v1.GetOwnershipVouchersRequest;
import ovgs.v1.GetOwnershipVouchersResponse;
import ovgs.v1.GetSerialRequest;
import ovgs.v1.GetSerialResponse;
import ovgs.v1.GetSerialsRequest;
import ovgs.v1.GetSerialsResponse;
import ovgs.v1.GetUserRoleRequest;
import ovgs.v1.GetUserRoleResponse;
import ovgs.v1.RemoveGroupDelegatedOrgRequest;
import ovgs.v1.RemoveSerialRequest;
import ovgs.v1.RemoveUserRoleRequest;
import ovgs.v1.UserRole;

/** Calls OVGS with a token. */
record Client(Site site, String name, String secret, String role, String org) {
    /** From the admin API's reply that made the token. */
    Client(Site site, Item.Members token) {
        this(
                site,
                JsonMembers.text(token, "name"),
                JsonMembers.text(token, "token"),
                JsonMembers.text(token, "role"),
                "org-" + JsonMembers.text(token, "owner"));
    }

    static void refused(Status.Code code, String reason, ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        StatusRuntimeException.class,
                        failure -> assertThat(failure.getStatus().getCode())
                                .as(failure.getMessage())
                                .isEqualTo(code))
                .hasMessageContaining(reason);
    }

    static Component component(String serial) {
        return Component.newBuilder().setIen(Site.IEN).setSerialNumber(serial).build();
    }

    static Timestamp time(Instant instant) {
        return Timestamp.newBuilder()
                .setSeconds(instant.getEpochSecond())
                .setNanos(instant.getNano())
                .build();
    }

    /** From names and values in turn. */
    static Metadata headers(String... pairs) {
        Metadata headers = new Metadata();
        for (int i = 0; i < pairs.length; i += 2) {
            headers.put(Metadata.Key.of(pairs[i], Metadata.ASCII_STRING_MARSHALLER), pairs[i + 1]);
        }
        return headers;
    }

    Metadata credentials() {
        return headers("authorization", "Bearer " + secret);
    }

    /** The same token, at another node. */
    Client at(Site other) {
        return new Client(other, name, secret, role, org);
    }

    Iterator<byte[]> send(String rpc, byte[] request, Metadata headers) {
        return ClientCalls.blockingServerStreamingCall(
                ClientInterceptors.intercept(site.channel(), MetadataUtils.newAttachHeadersInterceptor(headers)),
                Rpc.descriptorOf(rpc),
                CallOptions.DEFAULT.withDeadlineAfter(2, TimeUnit.MINUTES),
                request);
    }

    /** All messages of the reply. */
    List<byte[]> send(Message.Builder request) {
        List<byte[]> replies = new ArrayList<>();
        send(
                        request.getDescriptorForType().getName().replace("Request", ""),
                        request.build().toByteArray(),
                        credentials())
                .forEachRemaining(replies::add);
        return replies;
    }

    <T> T call(Message.Builder request, Reader<T> reader) {
        return stream(request, reader).get(0);
    }

    <T> List<T> stream(Message.Builder request, Reader<T> reader) {
        List<T> replies = new ArrayList<>();
        for (byte[] reply : send(request)) {
            try {
                replies.add(reader.read(reply));
            } catch (InvalidProtocolBufferException e) {
                throw new AssertionError(e);
            }
        }
        return replies;
    }

    interface Reader<T> {
        T read(byte[] message) throws InvalidProtocolBufferException;
    }

    AccountType type() {
        return role.equals("ovgs-user") ? AccountType.ACCOUNT_TYPE_USER : AccountType.ACCOUNT_TYPE_SERVICE_ACCOUNT;
    }

    String createGroup(String parent, String description) {
        return call(
                        CreateGroupRequest.newBuilder().setParent(parent).setDescription(description),
                        CreateGroupResponse::parseFrom)
                .getGroupId();
    }

    void deleteGroup(String group) {
        send(DeleteGroupRequest.newBuilder().setGroupId(group));
    }

    GetGroupResponse group(String group) {
        return call(GetGroupRequest.newBuilder().setGroupId(group), GetGroupResponse::parseFrom);
    }

    void delegate(String group, String orgId) {
        send(AddGroupDelegatedOrgRequest.newBuilder().setGroupId(group).setOrgId(orgId));
    }

    void undelegate(String group, String orgId) {
        send(RemoveGroupDelegatedOrgRequest.newBuilder().setGroupId(group).setOrgId(orgId));
    }

    void addRole(Client user, String group, UserRole granted) {
        send(AddUserRoleRequest.newBuilder()
                .setUsername(user.name)
                .setUserType(user.type())
                .setOrgId(user.org)
                .setGroupId(group)
                .setUserRole(granted));
    }

    void removeRole(Client user, String group) {
        send(RemoveUserRoleRequest.newBuilder()
                .setUsername(user.name)
                .setUserType(user.type())
                .setOrgId(user.org)
                .setGroupId(group));
    }

    Map<String, UserRole> rolesOf(Client user) {
        return call(
                        GetUserRoleRequest.newBuilder()
                                .setUsername(user.name)
                                .setUserType(user.type())
                                .setOrgId(user.org),
                        GetUserRoleResponse::parseFrom)
                .getGroupsMap();
    }

    void addSerial(String serial, String group) {
        send(AddSerialRequest.newBuilder().setComponent(component(serial)).setGroupId(group));
    }

    void removeSerial(String serial, String group) {
        send(RemoveSerialRequest.newBuilder().setComponent(component(serial)).setGroupId(group));
    }

    GetSerialResponse serial(String serial) {
        return serial(component(serial));
    }

    GetSerialResponse serial(Component component) {
        return call(GetSerialRequest.newBuilder().setComponent(component), GetSerialResponse::parseFrom);
    }

    List<GetSerialResponse> serials(List<String> serials) {
        return call(
                        GetSerialsRequest.newBuilder()
                                .addAllComponents(
                                        serials.stream().map(Client::component).toList()),
                        GetSerialsResponse::parseFrom)
                .getSerialsList();
    }

    List<GetComponentsResponse> components(String group) {
        return stream(GetComponentsRequest.newBuilder().setGroupId(group), GetComponentsResponse::parseFrom);
    }

    String createCert(String group, Cert certificate) {
        return createCert(group, certificate.der(), false, site.inDays(100));
    }

    String createCert(String group, Bytes der, boolean revocationChecks, Instant expiry) {
        return call(
                        CreateDomainCertRequest.newBuilder()
                                .setGroupId(group)
                                .setCertificateDer(ByteString.copyFrom(der.toArray()))
                                .setRevocationChecks(revocationChecks)
                                .setExpiryTime(time(expiry)),
                        CreateDomainCertResponse::parseFrom)
                .getCertId();
    }

    GetDomainCertResponse cert(String id) {
        return call(GetDomainCertRequest.newBuilder().setCertId(id), GetDomainCertResponse::parseFrom);
    }

    void deleteCert(String id) {
        send(DeleteDomainCertRequest.newBuilder().setCertId(id));
    }

    GetOwnershipVoucherResponse order(String serial, String cert) {
        return order(serial, cert, site.inDays(7));
    }

    GetOwnershipVoucherResponse order(String serial, String cert, Instant lifetime) {
        return call(
                GetOwnershipVoucherRequest.newBuilder()
                        .setComponent(component(serial))
                        .setCertId(cert)
                        .setLifetime(time(lifetime)),
                GetOwnershipVoucherResponse::parseFrom);
    }

    List<GetOwnershipVoucherResponse> order(List<String> serials, String cert) {
        return call(
                        GetOwnershipVouchersRequest.newBuilder()
                                .addAllComponent(
                                        serials.stream().map(Client::component).toList())
                                .setCertId(cert)
                                .setLifetime(time(site.inDays(7))),
                        GetOwnershipVouchersResponse::parseFrom)
                .getOwnershipVouchersList();
    }
}
