using NetSurv.Data;
using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>Value labels on a column of text, which SPSS allows.</summary>
internal static class TextLabels
{
    /// <summary>
    /// The codes stay the values, as they do for numbers. Codes for sex that do not mean what their labels say, such as 1 for women,
    /// are replaced by the labels: they would be matched to the wrong life table wherever the labels do not follow them.
    /// </summary>
    public static Column Apply(Column column, Dictionary<string, string>? labels, ReadJob job)
    {
        if (labels is not { Count: > 0 } || column.Kind != ColumnKind.Text)
            return column;
        var misleading = labels.Where(pair => Sex.Meaning(pair.Value) is { } sex && sex != Sex.Meaning(pair.Key)).ToList();
        if (misleading.Count == 0)
            return column.WithTextLabels(labels);

        job.Note($"Column {Mention.Column(column.Name)} is read as its labels, since '{misleading[0].Key}' means {misleading[0].Value}.");
        string[] labelled = Array.ConvertAll(column.Texts, code => labels.GetValueOrDefault(code, code));
        return Column.FromText(column.Name, column.Values.Select(code => double.IsNaN(code) ? null : labelled[(int)code]));
    }
}
