using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Cohorts;

// A row is an episode: a stretch of one person's follow-up. A person's episodes are adjacent rows, in order of time.
public sealed partial class Cohort
{
    /// <summary>Whether a person may have several rows, from <see cref="CohortOptions.Id"/> or <see cref="CohortOptions.Split"/>.</summary>
    internal bool HasEpisodes => followUp.Persons is not null;

    /// <summary>A number that the rows of one person share.</summary>
    internal int PersonOf(int row) => followUp.Persons?[row] ?? row;

    internal bool IsFirstEpisode(int row) => row == 0 || PersonOf(row - 1) != PersonOf(row);

    internal bool IsLastEpisode(int row) => row == Count - 1 || IsFirstEpisode(row + 1);

    /// <summary>Whether the row takes up its person's follow-up where the row before left off.</summary>
    internal bool Continues(int row) => !IsFirstEpisode(row) && Entry[row] == Exit[row - 1];

    /// <summary>One row for each person: the earliest.</summary>
    internal int[] FirstEpisodes() => [.. Enumerable.Range(0, Count).Where(IsFirstEpisode)];

    /// <summary>
    /// The weights from which a covariate's knots and centring are learnt. A named person counts once, in equal shares for their episodes.
    /// The bands of a split each count in full, as in Stata.
    /// </summary>
    internal double[]? CovariateWeights()
    {
        if (!HasEpisodes || Options.Split is not null)
            return Weights;
        var people = People();
        return [.. Enumerable.Range(0, Count).Select(row => Weight(row) / people[people.Codes[row]].Length)];
    }

    /// <summary>The same for a basis in time, which is centred over each named person's last exit.</summary>
    internal double[]? ExitWeights() => !HasEpisodes || Options.Split is not null
        ? Weights
        : [.. Enumerable.Range(0, Count).Select(row => IsLastEpisode(row) ? Weight(row) : 0)];

    /// <summary>
    /// The independent units that sandwich errors and the bootstrap work with: clusters, or else people. Null where each row is one.
    /// </summary>
    internal Groups? Units()
    {
        if (Options.Cluster is { } cluster)
            return Groups.OfValues(Data[cluster.Trim('`')].Values);
        return HasEpisodes ? People() : null;
    }

    /// <summary>
    /// Joins a person's successive episodes wherever these values stay the same. An analysis that reads nothing else then sees the
    /// same rows however the follow-up was cut. A joined row has the other columns of its last episode.
    /// </summary>
    internal Cohort JoinedFor(IEnumerable<Expression> expressions) => HasEpisodes
        ? Join([.. expressions.Select(expression => expression.Evaluate(Data).Values)], cells: null).Joined
        : this;

    /// <summary>Joins a person's successive episodes wherever they stay in one cell, and gives the cells of the joined rows.</summary>
    internal (Cohort Joined, Groups Cells) JoinEpisodes(Groups cells)
    {
        if (!HasEpisodes)
            return (this, cells);
        var (joined, lasts) = Join([], cells.Codes);
        return (joined, new(cells.Codes.Gather(lasts), cells.Count));
    }

    /// <summary>A warning that says what goes wrong, if the rows look like episodes of people who are not named; else null.</summary>
    internal Note? AskForId(string consequence) => Episodes.LookUnnamed(this)
        ? Note.Warning(
            Code.Episodes,
            "Rows enter just when others are censored, as the episodes of one person do. If they are episodes, give ⟦Id⟧, " +
                $"the column that identifies the person. Without it, {consequence}")
        : null;

    private Groups People() => Groups.OfValues(Array.ConvertAll(followUp.Persons!, person => (double)person));

    private (Cohort Joined, int[] Lasts) Join(List<double[]> columns, int[]? cells)
    {
        if (Weights is not null)
            columns.Add(Weights);
        if (Options.Cluster is { } cluster)
            columns.Add(Data[cluster.Trim('`')].Values);

        bool IsLikeRowBefore(int row)
        {
            foreach (double[] values in columns)
            {
                if (!values[row].Equals(values[row - 1]))
                    return false;
            }
            return cells?[row] == cells?[row - 1] && Population?.Strata[row] == Population?.Strata[row - 1];
        }

        List<double> entries = [];
        List<int> lasts = [];
        for (int row = 0; row < Count; row++)
        {
            if (Continues(row) && IsLikeRowBefore(row))
            {
                lasts[^1] = row;
                continue;
            }
            entries.Add(Entry[row]);
            lasts.Add(row);
        }

        int[] rows = [.. lasts];
        if (rows.Length == Count)
            return (this, rows);
        var joined = followUp.Take(rows).WithoutNeedlessPersons() with { Entry = [.. entries] };
        return (new(Options, Data.Take(rows), joined, Population?.Take(rows), History, threads), rows);
    }
}
