using NetSurv.Cohorts;
using NetSurv.Inference;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Inference;

public class SamplingWeightUnitsTests
{
    [Theory]
    [InlineData("count * 100", "too large")]
    [InlineData("count / 100", "too small")]
    public void ASearchWarnsOfWeightsThatDoNotAverageOne(string weights, string direction)
    {
        static IEnumerable<Note> NotesWith(string weights) =>
            SelectionNotes.AboutSamplingWeights(Cohort.From(Draw(100), AllCause with { SamplingWeights = weights }));

        Assert.Contains(direction, Assert.Single(NotesWith(weights)).Text);
        Assert.Empty(NotesWith("count / 2"));
    }
}
