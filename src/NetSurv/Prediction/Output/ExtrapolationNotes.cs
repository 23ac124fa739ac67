using NetSurv.Data;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>Notes on where a prediction goes beyond the fitted follow-up, the fitted covariates or the life table.</summary>
internal static class ExtrapolationNotes
{
    /// <summary>Few people outlive a table that reaches this age, so holding its last rate changes next to nothing.</summary>
    private const int FullLifeSpan = 99;

    /// <summary>Null if the time is within the fitted follow-up, or the quantity does not rest on the fit.</summary>
    public static Note? AboutTime(Request request, double time)
    {
        double last = request.Model.State.Data.LastExit;
        if (!(time > last * (1 + 1e-9)) || request.Rules.Has(Needs.NoModel))
            return null;
        string beyond = request.Traits.IsStep ? "the model has no data, and takes its hazard as zero" : "it is an extrapolation";
        return new(
            Code.Extrapolation,
            $"The prediction runs past the end of follow-up ({Words.Number(last)} years); from there on {beyond}.",
            IsWarning: request.Traits.IsStep);
    }

    public static void AboutRows(Request request, PatternRows rows, List<Note> notes)
    {
        var covariates = request.CohortRules.RawColumns(request.Covariates);
        var ofCovariates = rows.SidesWithPatterns().SelectMany(side => covariates
            .Select(name => side.Pattern.Find(name) ?? (request.UsesRows ? rows.Raw.Find(name) : null))
            .OfType<Column>()
            .Select(column => AboutCovariate(request.Source, column))
            .OfType<Note>());
        foreach (var note in ofCovariates.Concat(AboutLifeTable(request, rows)))
        {
            if (!notes.Contains(note))
                notes.Add(note);
        }
    }

    /// <summary>Null if a raw column's values are within the range that the fit saw.</summary>
    public static Note? AboutCovariate(CurveSource source, Column column)
    {
        var seen = source.Fits.SelectMany(fit => fit.State.Inputs)
            .FirstOrDefault(input => input.Name.Equals(column.Name, StringComparison.OrdinalIgnoreCase));
        if (column.Kind == ColumnKind.Text || seen?.Kind != column.Kind)
            return null;
        if (column.Scan.Present.Min >= seen.Min && column.Scan.Present.Max <= seen.Max)
            return null;
        return Note.Of(
            Code.Extrapolation,
            $"{column.Name} goes outside its range in the fitted data ({column.Format(seen.Min)} to {column.Format(seen.Max)}); " +
                "there the model is extrapolated.",
            column.Name);
    }

    private static IEnumerable<Note> AboutLifeTable(Request request, PatternRows rows)
    {
        var subjects = rows.Sides[0];
        if (subjects.OtherCauses is not { } link || request.UsesOwnExits || !request.PointsAreTimes)
            yield break;

        string table = subjects.Reference is null ? "life table" : "reference table";
        var (leavesYears, oldestInTable) = Reach(link, row => rows.OwnPoints?[row] ?? request.Points[^1]);
        if (leavesYears && link.Table.HasYears)
        {
            yield return Note.Of(
                Code.OutsideLifeTable, $"The prediction reaches calendar years outside the {table}; the nearest year's rates are used.");
        }
        if (oldestInTable is < FullLifeSpan and int age)
        {
            yield return Note.Of(
                Code.OutsideLifeTable,
                $"The prediction reaches ages above {age}, which all get the {table}'s rate at {age}. " +
                    "That overstates how long the oldest live.");
        }
    }

    /// <summary>Whether anyone leaves the table's years, and the age whose rate holds for those who outlive the table, if any do.</summary>
    private static (bool LeavesYears, int? OldestInTable) Reach(PopulationLink link, Func<int, double> lastTime)
    {
        const int Margin = 5;

        bool leavesYears = false;
        int? oldest = null;
        for (int row = 0; row < link.Ages.Length; row++)
        {
            var line = link[row];
            double time = lastTime(row);
            leavesYears |= line.Year < line.Grid.FirstYear || line.Year + time > line.Grid.LastYear + 1;
            int lastAge = line.Grid.AgeUsed(int.MaxValue);
            if (line.Age + time > lastAge + Margin)
                oldest = lastAge;
        }
        return (leavesYears, oldest);
    }
}
