package org.vouchsafe.sheets;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Checks the ignored columns for signs that they should have been read: an owner, a blocked device, a return, or more
 * devices.
 */
final class IgnoredColumns {
    private static final Pattern LIKE_AN_OWNER = Pattern.compile(
            "(account|buyer|purchaser|company|organi[sz]ation|(ship|bill|deliver|shipped)to(party)?|consignee|recipient"
                    + "|firma|kaufer|empfanger|societe|empresa|tenant)(name)?");
    private static final Pattern END_CUSTOMER =
            Pattern.compile("(end(customer|user|kunde)|finalcustomer|cliente?final)(name)?");
    private static final Pattern MORE_SERIALS = Pattern.compile(
            "(serial(number|no)?|sn|seriennummer)(\\d+|to|end|last|bis)|(to|end|ending|last|new|replacement)(serial(number|no)?|sn)");
    private static final Pattern BLOCKED = Pattern.compile("(?i)blocked|stolen|gesperrt|gestohlen");
    private static final Pattern LIKE_A_BLOCK =
            Pattern.compile("(is)?(block|stolen|lost|lostorstolen|blacklisted|gestohlen|sperre)");
    private static final Pattern QUANTITY = Pattern.compile("qty|quantity|menge|anzahl|quantite");
    private static final Pattern NO_SALE =
            Pattern.compile("(?i)cancell?ed|returned|return|credit (note|memo)|storniert|retoure|gutschrift");
    private static final Pattern AN_ID =
            Pattern.compile("(code|numero|codigo).*|.*(id|number|no|nr|num|nummer|code|account)");

    private final Header header;
    private final Choices choices;
    private final Purpose purpose;
    private final List<Watched> watched = new ArrayList<>();
    private final Rows titles = new Rows();

    private static final class Watched {
        final int index;
        final boolean headedOwner;
        final boolean likeAnOwner;
        final boolean outranksOwner;
        final boolean likeABlock;
        final boolean quantity;
        final boolean moreSerials;
        final Rows owners = new Rows();
        final Rows strangers = new Rows();
        final Rows serials = new Rows();
        final Rows blocks = new Rows();
        final Rows returns = new Rows();
        String first = "";
        boolean varies;

        Watched(int index, String heading, String ownerHeading) {
            this.index = index;
            String plain = Column.plain(heading);
            headedOwner = Column.headed(heading).equals(Optional.of(Column.OWNER));
            likeAnOwner = LIKE_AN_OWNER.matcher(plain).matches() || headedOwner;
            // If the owner column has the customer number, a column with the customer name adds nothing.
            outranksOwner = END_CUSTOMER.matcher(plain).matches()
                    || (Column.OWNER.ranksFirst(heading)
                            && !Column.OWNER.ranksFirst(ownerHeading)
                            && !AN_ID.matcher(Column.plain(ownerHeading)).matches());
            likeABlock = LIKE_A_BLOCK.matcher(plain).matches()
                    || Column.headed(heading).equals(Optional.of(Column.BLOCKED));
            quantity = QUANTITY.matcher(plain).matches();
            moreSerials = MORE_SERIALS.matcher(plain).matches();
        }

        boolean speaksOfABlock(String value) {
            return BLOCKED.matcher(value).matches() || (likeABlock && Layout.YES.contains(Column.plain(value)));
        }

        boolean speaksOfAReturn(String value) {
            return NO_SALE.matcher(value).matches()
                    || (quantity && value.startsWith("-") && OddSerials.hasDigit(value));
        }
    }

    IgnoredColumns(Header header, Choices choices, Purpose purpose) {
        this.header = header;
        this.choices = choices;
        this.purpose = purpose;
        String ownerHeading = Optional.ofNullable(header.columns.get(Column.OWNER))
                .map(header.line::cell)
                .orElse("");
        header.unused().stream()
                .filter(index -> !header.dismissed.contains(index))
                .forEach(index -> watched.add(new Watched(index, header.line.cell(index), ownerHeading)));
    }

    /** A row above the header, such as "Customer: acme". */
    void addTitle(Line line) {
        if (header.columns.containsKey(Column.OWNER)) {
            return;
        }
        line.cells().stream()
                .filter(cell ->
                        isAnotherOwner(cell.substring(cell.indexOf(':') + 1).strip(), purpose.owner()))
                .findFirst()
                .ifPresent(cell -> titles.add(line.number(), cell));
    }

    void add(Line line, Sheet.Entry entry) {
        Optional<String> owner = purpose.owner().or(entry::owner);
        for (Watched column : watched) {
            if (column.index >= line.cells().size()) {
                break;
            }
            String value = line.cell(column.index);
            if (value.isEmpty()) {
                continue;
            }
            column.first = column.first.isEmpty() ? value : column.first;
            column.varies |= !column.first.equals(value);
            if (purpose.columns().contains(Column.OWNER)
                    && (owner.isEmpty() || !choices.columns().containsKey(Column.OWNER))) {
                watchOwner(column, line.number(), value, owner);
            }
            if (column.moreSerials && !value.equals(entry.serial()) && OddSerials.hasDigit(value)) {
                column.serials.add(line.number(), value);
            }
            if (!entry.blocked().orElse(false) && column.speaksOfABlock(value)) {
                column.blocks.add(line.number(), value);
            }
            if (column.speaksOfAReturn(value)) {
                column.returns.add(line.number(), value);
            }
        }
    }

    /** The headings of the ignored columns, leaving out columns that have neither a heading nor a value. */
    List<String> headings() {
        Set<Integer> filled = watched.stream()
                .filter(column -> !column.first.isEmpty())
                .map(column -> column.index)
                .collect(toSet());
        return header.unused().stream()
                .filter(index -> !header.line.cell(index).isEmpty() || filled.contains(index))
                .map(header::name)
                .toList();
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        titles.warning(
                        "An owner's name appears above the header row, and was ignored",
                        "If the devices belong to that owner, use --owner")
                .ifPresent(warnings::add);
        for (Watched column : watched) {
            String subject = "The column " + SafeText.quoted(header.name(column.index)) + " was ignored, but ";
            String name = SafeText.quoted(
                    header.line.cell(column.index).isEmpty()
                            ? String.valueOf(column.index + 1)
                            : header.name(column.index));
            String dismiss = "--ignore-column " + name;
            String choose = "Read it with --column owner=" + name + ", or confirm with " + dismiss;
            column.owners.warning(subject + "contains owner names", choose).ifPresent(warnings::add);
            // If the user specified the owner, a column with the same customer in every row is consistent with that.
            if (column.owners.count() == 0 && (purpose.owner().isEmpty() || column.varies)) {
                column.strangers
                        .warning(subject + "may identify the owners", choose)
                        .ifPresent(warnings::add);
            }
            column.serials
                    .warning(
                            subject + "may list more devices",
                            "Put each device in its own row, or confirm with " + dismiss)
                    .ifPresent(warnings::add);
            column.blocks
                    .warning(
                            subject + "suggests that a device is blocked",
                            "To block devices, use a column \"blocked\". Otherwise confirm with " + dismiss)
                    .ifPresent(warnings::add);
            column.returns
                    .warning(
                            subject + "suggests a return or a cancellation",
                            "Remove those rows, or confirm with " + dismiss)
                    .ifPresent(warnings::add);
        }
        return warnings;
    }

    private void watchOwner(Watched column, int line, String value, Optional<String> owner) {
        if (purpose.isOwner(value)) {
            if (isAnotherOwner(value, owner)) {
                column.owners.add(line, value);
            }
        } else if (header.columns.containsKey(Column.OWNER)
                ? column.outranksOwner
                : column.likeAnOwner && (owner.isEmpty() || column.headedOwner)) {
            column.strangers.add(line, value);
        }
    }

    private boolean isAnotherOwner(String value, Optional<String> owner) {
        Optional<String> named = purpose.owners().apply(value);
        return named.isPresent() && !named.equals(owner.flatMap(purpose.owners()));
    }
}
