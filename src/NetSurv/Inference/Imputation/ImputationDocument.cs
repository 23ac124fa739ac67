using NetSurv.Results;

namespace NetSurv.Inference;

/// <summary>Lays out what an imputation did.</summary>
internal static class ImputationDocument
{
    public static ResultDocument Of(ImputedData result)
    {
        var options = result.Options;
        var missing = ResultTable.Of(
            result.Columns,
            (new("column") { Heading = "Column" }, column => column.Name),
            (new("missing") { Heading = "Missing" }, column => column.Missing),
            (new("percent") { Heading = "Percent", Format = "F1" }, column => column.Percent));
        var lines = ResultTable.Of(
            result.Columns.SelectMany(column => column.Distribution.Select(line => (column.Name, Line: line))),
            (new("column"), row => row.Name),
            (new("statistic"), row => row.Line.Statistic),
            (new("observed"), row => row.Line.Observed),
            (new("imputed"), row => row.Line.Imputed));
        return new(lines)
        {
            Fields =
            [
                new("imputations", options.Imputations), new("cycles", options.Cycles), new("seed", options.Seed), new("missing", missing),
                result.Account.ToField(),
            ],
            Text =
            [
                $"Multiple imputation: {Words.Count(options.Imputations)} copies, {Words.Count(options.Cycles, "cycle")} each, seed " +
                    $"{options.Seed}",
                result.Account.ToString(),
                missing,
                .. result.Columns.Select(Distribution),
                "Imputed values differ from observed ones where the patients who lack them differ in survival or in the predictors.\n" +
                    $"Analyse the copies with ⟦Imputation='{ImputedData.CopyColumn}'⟧.",
            ],
            Notes = result.Notes,
        };
    }

    private static ResultTable Distribution(ImputedColumn column)
    {
        ResultColumn Numbers(string heading) => column.IsFactor ? new($"{heading} %") { Format = "F1" } : new(heading) { Format = "G4" };

        return ResultTable.Of(
            column.Distribution,
            (new("statistic") { Heading = column.Name }, line => line.Statistic),
            (Numbers("Observed"), line => line.Observed),
            (Numbers("Imputed"), line => line.Imputed));
    }
}
