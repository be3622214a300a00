package org.vouchsafe.masa.issuance;

import org.vouchsafe.crypto.internal.Values;

/** The checks that a request must pass to get a voucher, each with what to do when it fails. */
public enum Check {
    REQUEST(
            "the request is a well-formed voucher request",
            "Fix the registrar's encoding. `masa inspect` shows what it sent."),
    REGISTRAR_SIGNATURE(
            "the registrar's signature verifies",
            "The registrar must sign with its certificate's key, and either include that certificate in the request or present it in TLS."),
    REGISTRAR_ROLE(
            "the signer is a registrar (id-kp-cmcRA)",
            "Reissue the registrar's certificate with the extended key usage 1.3.6.1.5.5.7.3.28."),
    REGISTRAR_CHAIN(
            "the registrar's certificates form a valid path",
            "Renew or replace the certificate in the error. To check an old request as of its own time, use --at."),
    PLEDGE_REQUEST(
            "the pledge's request is well-formed",
            "The registrar must include the pledge's signed request, complete and unchanged."),
    PLEDGE_SIGNATURE(
            "the pledge's signature verifies",
            "The pledge must sign with its IDevID key. If neither request includes the IDevID, import it with `masa device import` or use --idevid."),
    IDEVID_CHAIN(
            "the IDevID chains to a manufacturer's CA",
            "If you made the device, trust its CA with --idevid-ca or in a product's idevid-cas. If the IDevID has expired, see the setting ignore-idevid-expiry. To check an old request as of its own time, use --at."),
    IDEVID_ISSUER(
            "idevid-issuer matches the IDevID",
            "The registrar must copy the complete value of the IDevID's authority key identifier extension."),
    SERIAL_NUMBER(
            "the serial numbers agree",
            "Both requests must have exactly the IDevID's serial number. If the IDevID does not have it in the subject's serialNumber attribute, set the product's serial-attribute."),
    DEVICE("the device is known", "Include the pledge's request, or add the device with `masa device import`."),
    AGENT_DATA(
            "the agent signed for this device",
            "agent-sign-cert must start with the certificate that signed agent-signed-data, and that data must have this serial number."),
    AGENT_DOMAIN(
            "the agent's certificate is valid and in the registrar's domain",
            "Give the agent a valid certificate from a CA that is included in the registrar's request."),
    PROXIMITY(
            "the pledge's request identifies this registrar",
            "The registrar must sign with the key that it presents to pledges in TLS. If it already does, something is intercepting the pledge's connection."),
    NONCE("the nonce matches the pledge's request", "The registrar must copy the nonce from the pledge's request."),
    FRESHNESS("the request is not stale", "Correct the registrar's clock, and send a new request."),
    RENEWAL("the earlier voucher may be renewed", "Order a new voucher with `masa voucher issue`."),
    NOT_BLOCKED("the device is not blocked", "If the device was blocked by mistake, run `masa device unblock`."),
    IDENTITY(
            "no other sold or blocked record could refer to the device",
            "See `masa incident list`. Then run `masa device join` if both are the same device, or `masa device distinguish` if they are not."),
    OWNERSHIP(
            "this domain may have the device",
            "Record the sale with `masa device transfer`, or the owner's new CA with `masa owner update`."),
    REVOCATION("no certificate is known to be revoked", "Replace the revoked certificate."),
    FORMAT(
            "the product allows the requested format",
            "Request another format in the Accept header, or add it to the product's formats."),
    TERMS("the voucher's terms can be met", "Change the order, or the product's settings.");

    private final String title;
    private final String remedy;

    Check(String title, String remedy) {
        this.title = title;
        this.remedy = remedy;
    }

    /** The condition that is true when the check passes. */
    public String title() {
        return title;
    }

    public String remedy() {
        return remedy;
    }

    @Override
    public String toString() {
        return Values.word(this);
    }
}
