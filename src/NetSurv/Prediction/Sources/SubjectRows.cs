using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>The subjects of a prediction, one in each row, with all that is known of them.</summary>
/// <param name="Table">The columns behind their covariates.</param>
/// <param name="Population">Their places in the model's life table, where the prediction needs those.</param>
internal sealed record SubjectRows(Table Table, PopulationLink? Population)
{
    /// <summary>Their places in a reference table, if one replaces the model's for deaths from other causes.</summary>
    public PopulationLink? Reference { get; init; }

    /// <summary>Their places in the life table that gives deaths from other causes.</summary>
    public PopulationLink? OtherCauses => Reference ?? Population;

    /// <summary>Picks the covariates that are not read, and count as zero.</summary>
    public Func<Expression, bool>? CountsAsZero { get; init; }

    /// <summary>Their own entries, exits and deaths, where the prediction needs those.</summary>
    public Cohort? FollowUp { get; init; }

    /// <summary>Each one's cause of death: 1 for the disease, 0 for another cause, or NaN where it is unknown.</summary>
    public double[]? KnownCauses { get; init; }

    public HazardUse Use { get; init; }

    /// <summary>The values of the columns that these expressions read, where the table has them.</summary>
    public IEnumerable<double[]> ValuesBehind(IEnumerable<Expression> inputs) =>
        inputs.SelectMany(input => input.ColumnNames).Select(name => Table.Find(name)?.Values).OfType<double[]>();

    public SubjectRows Take(int[] rows) => this with
    {
        Table = Table.Take(rows),
        Population = Population?.Take(rows),
        Reference = Reference?.Take(rows),
        FollowUp = FollowUp?.Take(rows),
        KnownCauses = KnownCauses?.Gather(rows),
    };
}
