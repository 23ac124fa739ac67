using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Models;

namespace NetSurv.Prediction;

/// <summary>Values for some raw columns, each held as a column of one row.</summary>
internal sealed record Pattern(Column[] Values)
{
    public static Pattern Empty { get; } = new([]);

    /// <summary>Reads 'age=70,sex=2'. A range or a list gives one pattern for each value, and several give every combination.</summary>
    public static List<Pattern> Parse(string text, string option, Model model, IReadOnlyCollection<string> known)
    {
        List<(string Name, List<string> Values)> settings = [];
        foreach (string part in Syntax.Split(text, ','))
        {
            if (settings.Count > 0 && part.Length > 0 && Syntax.Split(part, '=').Count == 1)
            {
                settings[^1].Values.Add(part);
                continue;
            }
            var (given, value) = Syntax.Assignment(part, option, "age=70,sex=2");
            string name = known.FirstOrDefault(candidate => candidate.Equals(given, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException(
                Code.UnknownColumn,
                $"{option} sets {given}, which the model does not use.{Words.Suggestion(given, known)} " +
                (known.Count == 0 ? "It has no covariates." : $"Its columns are: {Words.List(known, 40)}."));
            InputException.RefuseIf(
                settings.Any(setting => setting.Name == name),
                Code.DuplicateName,
                $"{option} '{text}' sets {name} twice. Repeat {option} for another pattern.");
            settings.Add((name, [value]));
        }

        List<Pattern> patterns = [Empty];
        foreach (var (name, texts) in settings)
        {
            Column[] values = [.. texts.SelectMany(value => Read(name, value, $"{option} {name}", model))];
            Limits.Check(
                (long)patterns.Count * values.Length, Limits.ListLength, $"The number of patterns in {option}", "Use larger steps.");
            patterns = [.. patterns.SelectMany(pattern => values.Select(value => new Pattern([.. pattern.Values, value])))];
        }
        return patterns;
    }

    public Column? Find(string name) => Array.Find(Values, value => value.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The table with these values in every row.</summary>
    public Table ApplyTo(Table table) =>
        Values.Aggregate(
            table, (current, value) => current.With(value.WithValues([.. Enumerable.Repeat(value.Values[0], table.RowCount)])));

    public override string ToString() => string.Join(',', Values.Select(value => $"{value.Name}={value.Format(value.Values[0])}"));

    private static IEnumerable<Column> Read(string name, string written, string option, Model model)
    {
        string text = Syntax.Unquote(written);
        bool Is(string other) => other.Equals(text, StringComparison.OrdinalIgnoreCase);

        var input = Array.Find(model.State.Inputs, column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        var labels = input is { Labels.Length: > 0 } ? input.Labels.ToDictionary(pair => pair.Code, pair => pair.Label) : null;
        Column Number(double value) => new(name, ColumnKind.Number, [value], labels: labels);

        if (input is { Kind: ColumnKind.Text })
        {
            string? level = input.Texts.Length == 0 || input.Texts.Contains(text) ? text : Array.Find(input.Texts, Is);

            // The bands of --split are named by rounded numbers, so 1/12 is 0.08333333.
            if (level is null && text is [>= '0' and <= '9', ..] && text.Contains('/')
                && text.All(c => char.IsAsciiDigit(c) || c is '/' or '.'))
            {
                level = Array.Find(input.Texts, Words.Number(Expression.Constant(text, option), 7).Equals);
            }

            return [Column.FromText(
                name,
                [level
                    ?? throw new InputException(
                        Code.UnknownLevel, $"{option}: the model has no level {text}. Its levels are {Words.List(input.Texts)}.")])];
        }
        if (Dates.TryParseIso(text, out double days) && input is not { Kind: ColumnKind.Number })
            return [new(name, ColumnKind.Date, [days])];
        InputException.RefuseIf(
            input is { Kind: ColumnKind.Date }, Code.InvalidOption, $"{option} needs a date such as 2005-03-22, but has '{text}'.");

        bool isNumber = double.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out _);
        if (!isNumber && input?.Labels.FirstOrDefault(pair => Is(pair.Label)) is { } labelled)
            return [Number(labelled.Code)];

        // A column made by --let has no record of its own: a word, or a level of its factor, is text.
        bool isLevel = model.Form.Terms.Covariates.Variables.OfType<FactorVariable>()
            .Any(factor => factor.Name == name && factor.Levels.Contains(text));
        return input is null && !isNumber && (isLevel || text != written || (text.Any(char.IsLetter) && !text.Contains('(')))
            ? [Column.FromText(name, [text])]
            : NumberList.Parse(text, option).Select(Number);
    }
}
