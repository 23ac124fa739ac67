using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;

namespace NetSurv.Models;

/// <summary>Formulas and covariate patterns ignore letter case, so they cannot tell a column age from a column Age.</summary>
internal static class LookalikeColumns
{
    public static void Check(Cohort cohort, Formula[] formulas, List<Note> notes)
    {
        Expression[] terms = [.. formulas.SelectMany(formula => formula.ExpressionsAsWritten)];
        if (Among(terms, cohort.Data) is { } inFormulas)
        {
            throw new InputException(
                Code.AmbiguousValue,
                $"The model has the columns {inFormulas}, whose names differ only in letter case. Rename one of them in the data.");
        }
        if (Among(terms.Concat(new CohortRules(cohort.Options).PopulationInputs()), cohort.Data) is { } withLifeTable)
        {
            notes.Add(Note.Warning(
                Code.AmbiguousValue,
                $"The model and its life table use the columns {withLifeTable}, whose names differ only in letter case. " +
                    "The fit is right, but a covariate pattern would give both the same value. Rename one of them in the data."));
        }
    }

    private static string? Among(IEnumerable<Expression> expressions, Table data)
    {
        var columns = expressions.SelectMany(value => value.ColumnNamesAsWritten).Select(name => data.Find(name)?.Name).OfType<string>();
        var alike = columns.Distinct().GroupBy(name => name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(same => same.Count() > 1);
        return alike is null ? null : string.Join(" and ", alike);
    }
}
