using System.Data;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;

namespace NetSurv.Data;

public sealed partial class Table
{
    /// <summary>
    /// A table with a column for each public property of the records. Numbers and booleans become numbers, dates and times become dates,
    /// and strings, characters, GUIDs and enums become text. Null is missing. Properties of other types are skipped.
    /// </summary>
    public static Table FromRecords<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(IEnumerable<T> records)
    {
        var fields = typeof(T).GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.CanRead && property.GetIndexParameters().Length == 0)
            .Select(property => (Property: property, Values: new Collector(property.Name))).ToList();
        int rows = 0;
        foreach (var record in records)
        {
            fields.ForEach(field => field.Values.Add(record is null ? null : field.Property.GetValue(record)));
            rows++;
        }
        return Collect(fields.Select(field => field.Values), rows, "the records");
    }

    /// <summary>
    /// A table of the rest of a reader's current result, with the types of <see cref="FromRecords"/>. The reader is left open.
    /// </summary>
    public static Table FromReader(IDataReader reader)
    {
        Collector[] fields = [.. Enumerable.Range(0, reader.FieldCount).Select(field => new Collector(reader.GetName(field)))];
        int rows = 0;
        for (; reader.Read(); rows++)
        {
            for (int field = 0; field < fields.Length; field++)
                fields[field].Add(reader.GetValue(field));
        }
        return Collect(fields, rows, "the query's result");
    }

    private static Table Collect(IEnumerable<Collector> fields, int rows, string name) =>
        new([.. fields.Select(field => field.ToColumn()).OfType<Column>()], rows, new(name));

    /// <summary>Gathers one column. Its kind is that of its first value, since some databases do not declare types.</summary>
    private sealed class Collector(string name)
    {
        private readonly List<double> values = [];
        private readonly Numbering<string> texts = new();
        private ColumnKind? kind;
        private bool unsupported;

        public void Add(object? value)
        {
            var (own, stored) = value switch
            {
                null or DBNull or "" => (kind, double.NaN),
                string or char or Guid or Enum => (ColumnKind.Text, texts.NumberOf(value.ToString()!)),
                DateOnly date => (ColumnKind.Date, Dates.ToDays(date)),
                DateTime moment => (ColumnKind.Date, Dates.ToDays(DateOnly.FromDateTime(moment))),
                DateTimeOffset moment => (ColumnKind.Date, Dates.ToDays(DateOnly.FromDateTime(moment.DateTime))),
                float single => (ColumnKind.Number, ShortFloat.Meant(single)),
                IConvertible number => (ColumnKind.Number, number.ToDouble(CultureInfo.InvariantCulture)),
                _ => Unsupported(),
            };
            kind ??= own;
            if (own != kind)
            {
                throw new InputException(
                    Code.InvalidValue,
                    $"Column {Mention.Column(name)} mixes {kind} and {own} values (row {values.Count + 1}). Give it one type.");
            }
            values.Add(double.IsFinite(stored) ? stored : double.NaN);
        }

        /// <summary>Null if a value was of a type that no column can hold.</summary>
        public Column? ToColumn()
        {
            if (unsupported)
                return null;
            if (kind == ColumnKind.Text)
                return Column.FromCodes(name, [.. values], texts.Values);
            return new(name, kind ?? ColumnKind.Number, [.. values]);
        }

        private (ColumnKind?, double) Unsupported()
        {
            unsupported = true;
            return (kind, double.NaN);
        }
    }
}
