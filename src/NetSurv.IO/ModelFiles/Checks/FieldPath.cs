namespace NetSurv.IO;

/// <summary>
/// A place in a model file, such as <c>model.form.terms.bases[0]</c>, with the checks that a value there may have to pass.
/// </summary>
internal readonly record struct FieldPath(string Text)
{
    public static FieldPath Root { get; } = new("model");

    public FieldPath this[string field] => new($"{Text}.{field}");

    public FieldPath this[int position] => new($"{Text}[{position}]");

    /// <summary>The fault is the rest of a sentence: "must be above 0".</summary>
    public ShapeException Fault(string fault) => new($"{Text} {fault}.");

    public void Require(bool holds, string fault)
    {
        if (!holds)
            throw Fault(fault);
    }

    /// <summary>Runs one of the engine's own checks, such as parsing an expression, and gives its refusal this place.</summary>
    public void Passes(Action check)
    {
        try
        {
            check();
        }
        catch (InputException refusal)
        {
            throw new ShapeException($"{Text} cannot be used. {refusal.Problem.Template}");
        }
    }

    /// <summary>Restores each item of the list that stands here.</summary>
    public TEngine[] Each<TStored, TEngine>(TStored[] items, Func<TStored, FieldPath, TEngine> restore)
    {
        var list = this;
        return [.. items.Select((item, position) => restore(item, list[position]))];
    }

    /// <summary>The rule says where the length comes from: "one for each parameter".</summary>
    public T[] Length<T>(T[] values, long length, string rule) => values.Length == length
        ? values
        : throw Fault($"has {Words.Count(values.Length, "value")}, but needs {Words.Count(length)} ({rule})");

    public T[] AtLeast<T>(T[] values, int length) =>
        values.Length >= length ? values : throw Fault($"has {Words.Count(values.Length, "value")}, but needs at least {length}");

    public int Between(int value, int least, int greatest) => value >= least && value <= greatest
        ? value
        : throw Fault($"is {value}, but must be from {least} to {greatest}");

    /// <summary>A position, counted from 0, in a list of this length.</summary>
    public int Index(int position, int length, string list) => position >= 0 && position < length
        ? position
        : throw Fault($"is {position}, which is no position among the {length} {list}");

    public int[] Indices(int[] positions, int length, string list) => Each(positions, (position, at) => at.Index(position, length, list));

    public double Finite(double value) => double.IsFinite(value) ? value : throw Fault("must be a finite number");

    public double[] Finite(double[] values) => Array.TrueForAll(values, double.IsFinite) ? values : throw Fault("must hold finite numbers");

    public double Positive(double value) => Finite(value) > 0 ? value : throw Fault("must be above 0");

    public double NotNegative(double value) => Finite(value) >= 0 ? value : throw Fault("must not be negative");

    public double[] NotNegative(double[] values) =>
        Array.Exists(values, value => value < 0) ? throw Fault("must hold no negative number") : values;

    /// <summary>Each value must be above the one before. Only the last may be infinite.</summary>
    public double[] Rising(double[] values)
    {
        double before = double.NegativeInfinity;
        foreach (double value in values)
        {
            Require(value > before, "must be in rising order, without repeats");
            before = value;
        }
        return values;
    }

    public int[] Rising(int[] values)
    {
        Rising(Array.ConvertAll(values, value => (double)value));
        return values;
    }

    public T[] Distinct<T>(T[] values) => values.Distinct().Count() == values.Length ? values : throw Fault("holds a value twice");

    /// <summary>Finite knots in rising order.</summary>
    public double[] Knots(double[] knots, int atLeast)
    {
        Require(knots.Length <= Limits.Parameters, $"has more than {Words.Count(Limits.Parameters)} knots");
        return Rising(Finite(AtLeast(knots, atLeast)));
    }

    /// <summary>Two or more times in rising order, from 0 or later.</summary>
    public double[] Breaks(double[] breaks) => Rising(NotNegative(AtLeast(breaks, 2)));

    /// <summary>A symmetric matrix, row by row, with no negative variance and no correlation beyond 1, but for rounding.</summary>
    public double[] Covariance(double[] values, int size)
    {
        Finite(Length(values, (long)size * size, "one for each pair of parameters"));
        double[] variances = [.. Enumerable.Range(0, size).Select(j => values[j * size + j])];
        double rounding = 1e-9 * variances.Append(0).Max();
        for (int i = 0; i < size; i++)
        {
            Require(variances[i] >= -rounding, "holds a negative variance");
            for (int j = 0; j < i; j++)
            {
                double greatest = Math.Sqrt(Math.Abs(variances[i] * variances[j]));
                double below = values[i * size + j], above = values[j * size + i];
                Require(Math.Abs(below - above) <= 1e-6 * greatest + rounding, "must be symmetric");
                Require(Math.Abs(below) <= 1.01 * greatest + rounding, "holds a correlation beyond 1");
            }
        }
        return values;
    }
}
