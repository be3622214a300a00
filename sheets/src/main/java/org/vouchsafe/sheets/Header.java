package org.vouchsafe.sheets;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Finds the header row and the meaning of each column. When the headings are ambiguous, the rows just below decide. */
final class Header {
    private static final Pattern POSITION = Pattern.compile("[1-9]\\d{0,3}");
    private static final Pattern SMALL_NUMBER = Pattern.compile("\\d{1,5}([.,]0*)?");

    final Line line;
    final Map<Column, Integer> columns = new EnumMap<>(Column.class);
    /** The column index for each heading in {@link Purpose#values}. */
    final Map<String, Integer> valueColumns = new LinkedHashMap<>();

    /** The columns that the user has told us to ignore. */
    final Set<Integer> dismissed = new HashSet<>();

    private final List<Line> below;

    private Header(Line line, List<Line> below) {
        this.line = line;
        this.below = below;
    }

    /**
     * Picks, among the rows with a serial-number heading, the one with the most known headings. The first such row will
     * not do, because a title may also read "Serial numbers".
     */
    static Optional<Line> find(List<Line> opening, Choices choices) {
        return opening.stream()
                .filter(line -> mayBeHeader(line, choices))
                .reduce((best, next) -> weight(next) > weight(best) ? next : best);
    }

    /** A score for how likely this row is to be the header. */
    static int weight(Line line) {
        long known = line.cells().stream()
                .flatMap(cell -> Column.headed(cell).stream())
                .distinct()
                .count();
        return (int) known * 1000 + line.cells().size();
    }

    static boolean namesSerials(Line line) {
        return line.cells().stream().anyMatch(cell -> Column.headed(cell).equals(Optional.of(Column.SERIAL)));
    }

    static Header of(List<Line> opening, Choices choices, Purpose purpose) {
        Optional<Line> found = find(opening, choices);
        if (found.isEmpty()) {
            return ofPlainList(opening.stream().filter(line -> !line.isBlank()).toList(), choices, purpose);
        }
        Line line = found.get();
        Header header = new Header(
                line,
                opening.stream()
                        .filter(row -> row.number() > line.number()
                                && !row.isBlank()
                                && !row.cells().equals(line.cells()))
                        .toList());
        header.follow(choices, purpose);
        for (Column column : Column.values()) {
            if (purpose.columns().contains(column) && !header.columns.containsKey(column)) {
                header.assign(column, purpose);
            }
        }
        if (!header.columns.containsKey(Column.SERIAL)) {
            throw new MalformedException(
                    "no column is left for the serial numbers. Choose one with --column serial-number=HEADING");
        }
        if (!choices.allowOddSerials() && !choices.columns().containsKey(Column.SERIAL)) {
            header.refuseCounter(purpose);
        }
        purpose.values().forEach(heading -> header.valueColumns.put(heading, header.only(heading)));
        return header;
    }

    /** A column's heading, or its number if it has none. */
    String name(int index) {
        return line.cell(index).isEmpty() ? "column " + (index + 1) : line.cell(index);
    }

    List<Integer> unused() {
        return IntStream.range(0, line.cells().size())
                .filter(index -> !columns.containsValue(index) && !valueColumns.containsValue(index))
                .boxed()
                .toList();
    }

    private static boolean mayBeHeader(Line line, Choices choices) {
        String chosen = choices.columns().get(Column.SERIAL);
        if (chosen == null) {
            return namesSerials(line);
        }
        return !headed(line, chosen).isEmpty() || (POSITION.matcher(chosen).matches() && weight(line) > 1000);
    }

    /** A list without a header has to be one column of serial numbers from its very first row. */
    private static Header ofPlainList(List<Line> lines, Choices choices, Purpose purpose) {
        if (lines.isEmpty()) {
            throw new MalformedException("the file lists no devices");
        }
        Line first = lines.get(0);
        if (choices.columns().containsKey(Column.SERIAL)) {
            throw noSuchColumn(choices.columns().get(Column.SERIAL), first);
        }
        if (lines.stream().anyMatch(line -> line.cells().size() > 1)) {
            throw new MalformedException("the file has several columns, but none has the heading"
                    + " serial-number (or \"Serial Number\", \"S/N\"); line "
                    + first.number() + " has " + SafeText.quoted(String.join(" | ", first.cells()))
                    + ". Choose one with --column serial-number=HEADING");
        }
        if (!choices.columns().isEmpty() || !choices.ignored().isEmpty()) {
            throw new MalformedException(
                    "the file is a list without a header row, so it has no columns to choose or ignore");
        }
        if (!purpose.values().isEmpty()) {
            throw noSuchColumn(purpose.values().get(0), first);
        }
        String top = first.cell(0);
        if (mayBeTitle(top, lines.get(lines.size() - 1).cell(0))
                && !purpose.listed().test(top)) {
            throw new MalformedException("line " + first.number() + ", " + SafeText.quoted(top)
                    + ", could be either a title or a serial number. Add a line"
                    + " \"serial-number\" just above the first serial number");
        }
        Header header = new Header(new Line(0, List.of(""), Map.of()), lines);
        header.columns.put(Column.SERIAL, 0);
        return header;
    }

    private static boolean mayBeTitle(String top, String bottom) {
        return (top.contains(" ") && !top.startsWith("# ") && !bottom.contains(" "))
                || (!OddSerials.hasDigit(top) && OddSerials.hasDigit(bottom) && top.matches("\\p{L}[\\p{L}_ :]*"));
    }

    private void follow(Choices choices, Purpose purpose) {
        choices.ignored().forEach(name -> dismissed.addAll(named(name)));
        choices.columns().forEach((column, name) -> {
            List<Integer> indexes = named(name);
            if (!purpose.columns().contains(column)) {
                throw new MalformedException("a column for " + column.word() + " is not used by this operation");
            }
            if (indexes.size() > 1) {
                throw new MalformedException(
                        "several columns have the heading " + SafeText.quoted(name) + ". Choose one by its number");
            }
            if (dismissed.contains(indexes.get(0)) || columns.containsValue(indexes.get(0))) {
                throw new MalformedException("the column " + SafeText.quoted(name) + " is specified for two purposes");
            }
            columns.put(column, indexes.get(0));
        });
    }

    private int only(String heading) {
        List<Integer> indexes = headed(line, heading).stream()
                .filter(index -> !dismissed.contains(index))
                .toList();
        if (indexes.size() > 1) {
            throw new MalformedException(
                    "several columns have the heading " + SafeText.quoted(heading) + ". Keep one of them");
        }
        return indexes.stream().findFirst().orElseThrow(() -> noSuchColumn(heading, line));
    }

    private List<Integer> named(String name) {
        List<Integer> indexes = headed(line, name);
        if (!indexes.isEmpty()) {
            return indexes;
        }
        if (POSITION.matcher(name).matches()
                && Integer.parseInt(name) <= line.cells().size()) {
            return List.of(Integer.parseInt(name) - 1);
        }
        throw noSuchColumn(name, line);
    }

    private static List<Integer> headed(Line line, String name) {
        String plain = Column.plain(name);
        List<Integer> alike = IntStream.range(0, line.cells().size())
                .filter(index -> !line.cell(index).isEmpty()
                        && Column.plain(line.cell(index)).equals(plain))
                .boxed()
                .toList();
        return preferring(alike, index -> line.cell(index).equals(name));
    }

    private static MalformedException noSuchColumn(String name, Line line) {
        return new MalformedException(
                "the file has no column " + SafeText.quoted(name) + "; line " + line.number() + " has "
                        + line.cells().stream().limit(50).map(SafeText::quoted).collect(joining(", ")));
    }

    private void assign(Column column, Purpose purpose) {
        List<Integer> rivals = unused().stream()
                .filter(index -> !dismissed.contains(index) && column.goesBy(line.cell(index)))
                .toList();
        if (column == Column.SERIAL) {
            rivals = preferring(rivals, index -> !isCounter(index));
        }
        if (column == Column.OWNER) {
            rivals = likeliestOwners(rivals, purpose);
        }
        rivals = preferring(rivals, index -> column.ranksFirst(line.cell(index)));
        if (rivals.size() > 1) {
            throw new MalformedException("line " + line.number() + ": the columns "
                    + SafeText.quoted(line.cell(rivals.get(0))) + " and " + SafeText.quoted(line.cell(rivals.get(1)))
                    + " have the same meaning. Choose one with --column " + column.word() + "=HEADING");
        }
        if (!rivals.isEmpty()) {
            columns.put(column, rivals.get(0));
        }
    }

    /**
     * If the user specified the owner, a column with an ERP system's own customer name or number is not treated as a
     * conflict.
     */
    private List<Integer> likeliestOwners(List<Integer> rivals, Purpose purpose) {
        Predicate<Integer> namesOwners = index -> values(index).stream().anyMatch(purpose::isOwner);
        List<Integer> possible = rivals.stream()
                .filter(index -> purpose.owner().isEmpty()
                        || Column.OWNER.ranksFirst(line.cell(index))
                        || namesOwners.test(index))
                .toList();
        List<Integer> likely =
                preferring(preferring(possible, index -> !values(index).isEmpty()), namesOwners);
        boolean agree = likely.stream()
                        .map(index -> below.stream()
                                .map(row -> purpose.owners().apply(row.cell(index)))
                                .toList())
                        .distinct()
                        .count()
                == 1;
        if (agree && namesOwners.test(likely.get(0))) {
            return preferring(likely, index -> Column.OWNER.ranksFirst(line.cell(index)))
                    .subList(0, 1);
        }
        return likely;
    }

    /**
     * Whether a column contains row numbers. The headings "S.No" and "S/N" are used for those as often as for serial
     * numbers.
     */
    private boolean isCounter(int index) {
        List<Integer> numbers = new ArrayList<>();
        for (String value : values(index)) {
            if (SMALL_NUMBER.matcher(value).matches()) {
                numbers.add(Integer.parseInt(value.replaceFirst("[.,].*", "")));
            } else if (OddSerials.hasDigit(value)) {
                return false;
            }
        }
        if (numbers.isEmpty()) {
            return false;
        }
        return Column.plain(line.cell(index)).equals("sno")
                ? numbers.get(0) < 1000
                : numbers.get(0) <= 1
                        && IntStream.range(1, numbers.size())
                                .allMatch(at -> numbers.get(at) <= numbers.get(at - 1) + 1);
    }

    private void refuseCounter(Purpose purpose) {
        int serial = columns.getOrDefault(Column.SERIAL, 0);
        boolean rival = unused().stream()
                .anyMatch(index ->
                        !dismissed.contains(index) && values(index).stream().anyMatch(OddSerials::isLikeASerial));
        if (rival && isCounter(serial) && !values(serial).stream().allMatch(purpose.listed())) {
            throw new MalformedException("the column " + SafeText.quoted(name(serial))
                    + " seems to contain row numbers. Choose the column that has the"
                    + " serial numbers with --column serial-number=HEADING; line " + line.number() + " has "
                    + SafeText.quoted(String.join(" | ", line.cells())));
        }
    }

    private List<String> values(int index) {
        return below.stream()
                .map(row -> row.cell(index))
                .filter(value -> !value.isEmpty())
                .toList();
    }

    private static List<Integer> preferring(List<Integer> all, Predicate<Integer> better) {
        List<Integer> best = all.stream().filter(better).toList();
        return best.isEmpty() ? all : best;
    }
}
