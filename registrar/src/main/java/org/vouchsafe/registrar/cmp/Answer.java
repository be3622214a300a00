package org.vouchsafe.registrar.cmp;

import java.util.List;
import org.vouchsafe.cmp.Body;
import org.vouchsafe.cmp.Header;
import org.vouchsafe.crypto.Cert;

/** A CMP response that is not signed yet, with the certificates that it carries in addition to the registrar's. */
record Answer(Header header, Body body, List<Cert> extraCerts) {}
