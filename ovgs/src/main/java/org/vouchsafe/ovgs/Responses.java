package org.vouchsafe.ovgs;

import com.google.protobuf.ByteString;
import com.google.protobuf.Timestamp;
import java.time.temporal.ChronoField;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.groups.Component;
import org.vouchsafe.masa.groups.Components;
import org.vouchsafe.masa.groups.DomainCert;
import org.vouchsafe.masa.groups.GroupOrders;
import org.vouchsafe.masa.groups.GroupRole;
import org.vouchsafe.masa.groups.Groups;
import org.vouchsafe.masa.inventory.Hardware;
import ovgs.v1.AccountType;
import ovgs.v1.GetComponentsResponse;
import ovgs.v1.GetDomainCertResponse;
import ovgs.v1.GetGroupResponse;
import ovgs.v1.GetOwnershipVoucherResponse;
import ovgs.v1.GetSerialResponse;
import ovgs.v1.GetUserRoleResponse;
import ovgs.v1.GroupList;
import ovgs.v1.TpmInfo;
import ovgs.v1.User;
import ovgs.v1.UserRole;

/**
 * Builds the responses. The deprecated {@code public_key_der} is filled too, since clients from before {@code tpm_info}
 * read it.
 */
@SuppressWarnings("deprecation")
final class Responses {
    private Responses() {}

    static GetGroupResponse group(Groups.Contents contents) {
        GetGroupResponse.Builder response = GetGroupResponse.newBuilder()
                .setGroupId(contents.group().id())
                .setDescription(contents.group().description())
                .addAllCertIds(contents.certificates())
                .addAllChildGroupIds(contents.children());
        contents.components().forEach(each -> response.addComponents(component(each)));
        contents.roles()
                .forEach((account, role) -> response.addUsers(User.newBuilder()
                        .setUsername(account.name())
                        .setUserType(
                                account.isPerson()
                                        ? AccountType.ACCOUNT_TYPE_USER
                                        : AccountType.ACCOUNT_TYPE_SERVICE_ACCOUNT)
                        .setOrgId(account.orgId())
                        .setUserRole(role(role))));
        contents.delegations()
                .forEach((org, groups) -> response.putDelegatedOrgs(
                        org, GroupList.newBuilder().addAllGroupIds(groups).build()));
        return response.build();
    }

    static GetUserRoleResponse roles(Map<String, GroupRole> roles) {
        GetUserRoleResponse.Builder response = GetUserRoleResponse.newBuilder();
        roles.forEach((group, role) -> response.putGroups(group, role(role)));
        return response.build();
    }

    static GetSerialResponse serial(Components.Details details) {
        Hardware hardware = details.hardware();
        GetSerialResponse.Builder response =
                GetSerialResponse.newBuilder().addAllGroupIds(details.groups()).setModel(details.model());
        hardware.macAddress().ifPresent(response::setMacAddr);
        hardware.endorsementKey().map(Responses::bytes).ifPresent(response::setPublicKeyDer);
        tpm(hardware).ifPresent(response::setTpmInfo);
        return response.build();
    }

    static GetComponentsResponse listed(Components.Details details) {
        return GetComponentsResponse.newBuilder()
                .setComponent(component(details.component()))
                .setSerial(serial(details))
                .build();
    }

    static GetDomainCertResponse certificate(DomainCert record) {
        return GetDomainCertResponse.newBuilder()
                .setCertId(record.id())
                .setGroupId(record.group())
                .setCertificateDer(bytes(record.certificate().der()))
                .setRevocationChecks(record.revocationChecks())
                .setExpiryTime(Timestamp.newBuilder()
                        .setSeconds(record.expiry().getEpochSecond())
                        .setNanos(record.expiry().get(ChronoField.NANO_OF_SECOND)))
                .build();
    }

    static GetOwnershipVoucherResponse voucher(GroupOrders.Issued issued) {
        GetOwnershipVoucherResponse.Builder response = GetOwnershipVoucherResponse.newBuilder()
                .setVoucherCms(bytes(issued.voucher().voucher()));
        issued.hardware().endorsementKey().map(Responses::bytes).ifPresent(response::setPublicKeyDer);
        tpm(issued.hardware()).ifPresent(response::setTpmInfo);
        return response.build();
    }

    /**
     * The message holds either the endorsement key or its certificate. The certificate is preferred, because it
     * includes the key.
     */
    private static Optional<TpmInfo> tpm(Hardware hardware) {
        TpmInfo.Builder info = TpmInfo.newBuilder();
        hardware.endorsementKey().map(Responses::bytes).ifPresent(info::setEndorsementKey);
        hardware.ekCertificate().map(Responses::bytes).ifPresent(info::setEkCertificate);
        hardware.platformPrimaryKey().map(Responses::bytes).ifPresent(info::setPlatformPrimaryKey);
        return Optional.of(info.build()).filter(built -> !built.equals(TpmInfo.getDefaultInstance()));
    }

    private static ovgs.v1.Component component(Component component) {
        return ovgs.v1.Component.newBuilder()
                .setIen(component.ien())
                .setSerialNumber(component.serial())
                .build();
    }

    private static UserRole role(GroupRole role) {
        return switch (role) {
            case ADMIN -> UserRole.USER_ROLE_ADMIN;
            case ASSIGNER -> UserRole.USER_ROLE_ASSIGNER;
            case REQUESTOR -> UserRole.USER_ROLE_REQUESTOR;
        };
    }

    private static ByteString bytes(Bytes bytes) {
        return ByteString.copyFrom(bytes.toArray());
    }
}
