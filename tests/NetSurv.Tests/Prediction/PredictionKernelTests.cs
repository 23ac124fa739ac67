using System.Text;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;
using Lane = System.Numerics.Vector<double>;

namespace NetSurv.Tests.Prediction;

/// <summary>What is computed for many subjects at once is what they give one by one.</summary>
public class PredictionKernelTests
{
    private static readonly Table Data = Draw(700), Some = Data.Take([.. Enumerable.Range(0, 171)]);

    private static Model Fit(string family) =>
        Model.Fit(Cohort.From(Data, Relative), Family(family) with { Covariates = "x + age + offset(stage / 4)" });

    [Theory]
    [InlineData(0, false, 1)]
    [InlineData(0, true, 1)]
    [InlineData(2.3, true, 1)]
    [InlineData(0, false, 8)]
    public void LifeTableWeightsMatchThoseOfOneSubject(double start, bool timesRate, double severity)
    {
        // Rates up to the severity, that jump about; subjects born at the new year, on a cell's edge, and outside the table.
        var random = new RandomStream(3);
        var grid =
            new RateGrid([.. Enumerable.Range(0, 400).Select(_ => severity * Math.Pow(random.Uniform(), 6))], 60, 79, 1990, 2009, null);
        (double Age, double Year)[] people =
            [(60, 1990), (64.25, 1995.25), (70.999, 2001.5), (55.4, 1985.9), (78.1, 2008.7), (66, 1999.01)];
        var mesh = new Mesh(start, [2.5, 3, 7.7], new ModelSource(Fit("hazard")));
        var weights = new Tile(mesh.Nodes.Length, 2 * Lane.Count + 1);
        LifeLine[] lines = [.. Enumerable.Range(0, 3 * Lane.Count).Select(i => new LifeLine(grid, people[i % 6].Age, people[i % 6].Year))];

        new LifeTableWeightKernel(mesh, timesRate).Fill(lines, weights);
        for (int i = 0; i < weights.Count; i++)
        {
            // The twin takes four Gauss points in each piece, which is less exact where a rate is high.
            var expected = LifeTableWeights.Of(mesh, lines[i], timesRate);
            for (int node = 0; node < mesh.Nodes.Length; node++)
                Assert.Equal(expected.At(0, node), weights.At(node, i), severity > 1 ? 1e-4 : 1e-8);
            double total = Enumerable.Range(0, mesh.Nodes.Length).Sum(node => weights.At(node, i));
            double dying = Math.Exp(-lines[i].CumulativeHazard(0, start)) - Math.Exp(-lines[i].CumulativeHazard(0, 7.7));
            double years = AllCauseCurves.ExpectedYears(lines[i], new(null, [7.7], start))[0];
            Assert.Equal(timesRate ? dying : years, total, 1e-10);
        }
    }

    [Theory]
    [InlineData("hazard")]
    [InlineData("odds")]
    [InlineData("cure")]
    [InlineData("log-hazard")]
    public void AMeanIsThatOfItsRowsWithTheirGradients(string family)
    {
        // Some rows come twice, and so are merged.
        var fitted = Fit(family);
        var data = Some.Take([.. Enumerable.Range(0, 200).Select(row => row % Some.RowCount)]);
        foreach (var quantity in new[] { Quantity.Survival, Quantity.Rmst, Quantity.CrudeDisease, Quantity.LifeLost })
        {
            var options = new PredictionOptions(quantity) { Times = [0, 0.5, 30] };
            var source = new ModelSource(fitted);
            var request = new Request(fitted, options with { Average = true }, hasData: true);
            var subjects = new SubjectRows(data, Cohort.From(data, Relative).Population);
            int[] rows = [.. Enumerable.Range(0, data.RowCount)];
            var all = new WeightedRows(rows, [.. rows.Select(row => (1.0 + row % 3) / rows.Sum(other => 1 + other % 3))]);

            var slow = new MeanCurves(source, source.Bind(subjects, withGradients: true), all, RunContext.Default.Inner)
                .Mean(subject => request.Rules.Compute(new(subject, request.Points)));
            var fast = new Calculation(request, source, [subjects], withErrors: true).ForMean(all, RunContext.Default.Inner);
            for (int i = 0; i < fast.Length; i++)
            {
                AssertClose(slow[i], fast[i].Value, 1e-8, quantity.ToString());
                AssertClose(slow.StandardError(i, source.Covariance), fast[i].Error, 1e-8, quantity.ToString());
            }
        }
    }

    [Theory]
    [InlineData("hazard", Quantity.Survival)]
    [InlineData("normal", Quantity.Cumhazard)]
    [InlineData("cure", Quantity.Failure)]
    public void ATileOfRowsGetsWhatEachRowGetsAlone(string family, Quantity quantity)
    {
        var model = Fit(family);
        var plain = new PredictionOptions(quantity) { Times = [0, 1, 6] };
        foreach (var options in new[] { plain, plain with { At = ["x=1"], Versus = "x=0", Contrast = Contrast.Difference } })
        {
            var alone = Enumerable.Range(0, Some.RowCount).Chunk(9).SelectMany(few => model.Predict(options, Some.Take(few)).Rows);
            foreach (var (expected, actual) in alone.Zip(model.Predict(options, Some).Rows))
            {
                AssertClose(expected.Estimate.Value, actual.Estimate, 1e-12);
                AssertClose(expected.StandardError.Value, actual.StandardError, 1e-10);
            }
        }
    }

    [Fact]
    public void CsvFromColumnsIsCsvFromCells()
    {
        var data = Some.With(Column.FromText(
            "name", Enumerable.Range(0, Some.RowCount).Select(row => row % 7 == 0 ? null : $"={new string('x', 4 * row)}, y")))
            .With(Column.FromDates(
                "seen", Enumerable.Range(0, Some.RowCount).Select(row => (DateOnly?)new DateOnly(2001, 1, 1).AddDays(row))))
            .With(Column.FromNumbers("age", Some["age"].Values.Select((age, row) => row == 5 ? double.NaN : age)));
        var options = new PredictionOptions(Quantity.Survival)
        {
            At = ["x=0,1", "stage=2"],
            Times = [.. Enumerable.Range(0, 60).Select(i => i / 7.0)],
            Keep = ["all"],
            Per = 100
        };
        var document = Fit("hazard").Predict(options, data).ToDocument();
        static string Csv(NetSurv.Results.ResultDocument document)
        {
            using var stream = new MemoryStream();
            ResultWriter.Write(document, ResultFormat.Csv, stream);
            return Encoding.UTF8.GetString(stream.ToArray());
        }

        Assert.Equal(Csv(document with { Table = document.Table with { Rows = [.. document.Table.Rows] } }), Csv(document));
    }
}
