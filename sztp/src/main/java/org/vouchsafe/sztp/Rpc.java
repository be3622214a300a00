package org.vouchsafe.sztp;

/** The two operations of a bootstrap server (RFC 8572 section 7). */
public final class Rpc {
    public static final String MODULE = "ietf-sztp-bootstrap-server";
    public static final String GET_DATA = MODULE + ":get-bootstrapping-data";
    public static final String REPORT_PROGRESS = MODULE + ":report-progress";

    static final String INPUT = MODULE + ":input";
    static final String OUTPUT = MODULE + ":output";

    private Rpc() {}
}
