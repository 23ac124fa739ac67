using System.Globalization;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Results;

namespace NetSurv.Prediction;

/// <summary>Turns what a user wrote or built into patterns, by what the fits know of their columns.</summary>
/// <param name="fits">The fits that the patterns are for.</param>
/// <param name="knownNames">The columns that a pattern may set.</param>
/// <param name="option">The option that is being read, for messages.</param>
internal sealed class PatternReader(IReadOnlyList<Model> fits, IReadOnlyCollection<string> knownNames, string option)
{
    /// <summary>Reads 'age=70,sex=2'. A range or a list gives one pattern for each value, and several give every combination.</summary>
    public List<Pattern> Read(string text)
    {
        List<(string Name, List<string> Values)> settings = [];
        foreach (string part in Syntax.Split(text, ','))
        {
            bool continuesList = settings.Count > 0 && part.Length > 0 && Syntax.Split(part, '=').Count == 1;
            if (continuesList)
            {
                settings[^1].Values.Add(part);
                continue;
            }
            var (written, value) = Syntax.Assignment(part, option, "age=70,sex=2");
            string name = KnownName(written);
            InputException.RefuseIf(
                settings.Any(setting => setting.Name == name),
                Code.DuplicateName,
                $"{option} '{text}' sets {name} twice. Repeat {option} for another pattern.");
            settings.Add((name, [value]));
        }
        return Combinations(settings.Select(setting => setting.Values.SelectMany(value => FromWritten(setting.Name, value))));
    }

    public List<Pattern> Read(CovariatePattern pattern) =>
        Combinations(pattern.Settings.Select(setting => setting.Values.Select(value => FromTyped(KnownName(setting.Column), value))));

    private List<Pattern> Combinations(IEnumerable<IEnumerable<Column>> settings)
    {
        List<Pattern> patterns = [Pattern.Empty];
        foreach (var setting in settings)
        {
            Column[] values = [.. setting];
            long count = (long)patterns.Count * values.Length;
            Limits.Check(count, Limits.ListLength, $"The number of patterns in {option}", "Use larger steps.");
            patterns = [.. patterns.SelectMany(pattern => values.Select(value => new Pattern([.. pattern.Values, value])))];
        }
        return patterns;
    }

    private string KnownName(string written)
    {
        if (knownNames.FirstOrDefault(name => SameText(name, written)) is { } known)
            return known;
        string choices = knownNames.Count == 0 ? "It has no covariates." : $"Its columns are: {Words.List(knownNames, 40)}.";
        throw new InputException(
            Code.UnknownColumn,
            $"{option} sets {written}, which the model does not use.{Words.Suggestion(written, knownNames)} {choices}");
    }

    private IEnumerable<Column> FromWritten(string name, string written)
    {
        string text = Syntax.Unquote(written);
        var input = InputNamed(name);
        if (input is { Kind: ColumnKind.Text })
            return [Level(name, input, text)];
        if (Dates.TryParseIso(text, out double days) && input is not { Kind: ColumnKind.Number })
            return [new(name, ColumnKind.Date, [days])];
        if (input is { Kind: ColumnKind.Date })
            throw Needs(name, "a date such as 2005-03-22", text);

        bool isNumber = double.TryParse(text, CultureInfo.InvariantCulture, out _);
        if (!isNumber && CodeOfLabel(input, text) is { } code)
            return [Number(name, input, code)];

        // A derived column has no record of its own. For it, a quoted value, a word or a level of its factor is text.
        bool isWord = text.Any(char.IsLetter) && !text.Contains('(');
        if (input is null && !isNumber && (text != written || isWord || IsFactorLevel(name, text)))
            return [Column.FromText(name, [text])];
        return NumberList.Parse(text, $"{option} {name}").Select(value => Number(name, input, value));
    }

    private Column FromTyped(string name, object value)
    {
        var input = InputNamed(name);
        return (value, input?.Kind) switch
        {
            (double number, null or ColumnKind.Number) => Number(name, input, number),
            (DateOnly date, null or ColumnKind.Date) => Column.FromDates(name, [date]),
            (string text, null) => Column.FromText(name, [text]),
            (string text, ColumnKind.Number) when CodeOfLabel(input, text) is { } code => Number(name, input, code),
            (_, ColumnKind.Text) => Level(name, input!, CellText.Exact(value)),
            (_, ColumnKind.Date) => throw Needs(name, "a date", CellText.Exact(value)),
            _ => throw Needs(name, "a number or one of its value labels", CellText.Exact(value)),
        };
    }

    private Column Level(string name, InputColumn input, string text)
    {
        // A column with very many texts has no list of them.
        string? level = input.Texts.Length == 0 || input.Texts.Contains(text) ? text : Array.Find(input.Texts, own => SameText(own, text));

        // The bands of split follow-up are named by rounded numbers, so 1/12 is 0.08333333.
        bool isFraction = text is [>= '0' and <= '9', ..] && text.Contains('/') && text.All(c => char.IsAsciiDigit(c) || c is '/' or '.');
        if (level is null && isFraction)
            level = Array.Find(input.Texts, Words.Number(Expression.Constant(text, $"{option} {name}"), 7).Equals);

        return level is not null
            ? Column.FromText(name, [level])
            : throw new InputException(
                Code.UnknownLevel, $"{option} {name}: the model has no level {text}. Its levels are {Words.List(input.Texts)}.");
    }

    private InputColumn? InputNamed(string name) =>
        fits.SelectMany(fit => fit.State.Inputs).FirstOrDefault(input => SameText(input.Name, name));

    private bool IsFactorLevel(string name, string text) => fits.SelectMany(fit => fit.Form.Terms.Covariates.Variables)
        .OfType<FactorVariable>()
        .Any(factor => factor.Name == name && factor.Levels.Contains(text));

    private InputException Needs(string name, string wanted, string given) =>
        new(Code.InvalidOption, $"{option} {name} needs {wanted}, but has '{given}'.", column: name);

    private static double? CodeOfLabel(InputColumn? input, string text) =>
        input?.Labels.FirstOrDefault(pair => SameText(pair.Label, text))?.Code;

    private static Column Number(string name, InputColumn? input, double value)
    {
        var labels = input is { Labels.Length: > 0 } ? input.Labels.ToDictionary(pair => pair.Code, pair => pair.Label) : null;
        return new(name, ColumnKind.Number, [value], labels: labels);
    }

    private static bool SameText(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);
}
