using System.Numerics;
using NetSurv.Design;
using NetSurv.Numerics;
using static NetSurv.Models.ScaleRules;

namespace NetSurv.Models;

/// <summary>
/// The flexible model's likelihood, score and information for one tile of rows. With predictor e = X b, its slope s = D b in ln t,
/// H = -ln S and u = dH/de, a row adds l = d (ln m - ln t) - H, where m = t h* + s u.
/// So the score is X' l_e + D' l_s, and the information is X'(w_ee X + w_es D) + D'(w_es X + w_ss D), with w = -l''.
/// </summary>
internal sealed class FlexibleKernel
{
    // The work tile's columns after the scale's own: s, the weight, t h* (and then m), l's derivatives, and those in ln theta.
    private const int Slope = Columns, Weight = Slope + 1, Rate = Slope + 2;
    private const int ByE = Slope + 3, ByS = Slope + 4, Wee = Slope + 5, Wes = Slope + 6, Wss = Slope + 7;
    private const int ByTheta = Slope + 8, WeTheta = Slope + 9, WsTheta = Slope + 10;

    [ThreadStatic]
    private static FlexibleKernel? lastUsed;

    private readonly FlexibleForm form;
    private readonly ScaleKernel applyScale;
    private readonly TermTile terms;
    private readonly Tile work = new(WsTheta + 1, isLasting: true);
    private readonly Tile left;
    private readonly Tile right;
    private readonly int[] order;

    /// <summary>Each term's place in that order.</summary>
    private readonly int[] places;
    private readonly int[] columns;
    private readonly int timed;
    private bool deaths;
    private double value;
    private double thetaInformation;

    private FlexibleKernel(FlexibleForm form)
    {
        this.form = form;
        applyScale = form.Rules.Apply;
        terms = new(form.Terms, isLasting: true);
        order = Order(form);
        places = [.. order.Select((_, term) => Array.IndexOf(order, term))];
        columns = terms.Columns.Gather(order);
        timed = form.Terms.Terms.Count(term => term.HasTime);
        left = new(order.Length, isLasting: true);
        right = new(timed, isLasting: true);
    }

    /// <summary>Whether only <see cref="AddWithoutInformation"/> will follow each load, so that fewer columns need be built.</summary>
    public bool ScoresOnly { get; set; }

    /// <summary>
    /// This thread's kernel for the form. A bootstrap, or a factor's levels, make hundreds of likelihoods of one form, and new tiles for
    /// each would cost more than their sums.
    /// </summary>
    public static FlexibleKernel For(FlexibleForm form)
    {
        if (lastUsed is null || lastUsed.form != form)
            lastUsed = new(form);
        lastUsed.ScoresOnly = false;
        return lastUsed;
    }

    /// <summary>
    /// The sums are the lower triangle of the information, the score, ln theta's row of the information and its score, and the value.
    /// </summary>
    public static int SumCount(FlexibleForm form) => form.Terms.Count * (form.Terms.Count + 2) + 3;

    public static Evaluation Unpack(FlexibleForm form, double[] sums)
    {
        int[] order = Order(form);
        int n = order.Length, size = n + (form.EstimatesTheta ? 1 : 0);
        var information = Symmetric.FromLower(size, sums, order);
        var score = new double[size];
        for (int i = 0; i < n; i++)
        {
            score[order[i]] = sums[n * n + i];
            if (size > n)
                information[order[i], n] = sums[n * n + n + i];
        }
        if (size > n)
        {
            information[n, n] = sums[^3];
            score[n] = sums[^2];
        }
        return new(sums[^1], score, information);
    }

    /// <summary>Computes the derivatives of each row's l. The rows are all deaths if they come with rates t h*, and else none is.</summary>
    public void Load(DesignRows design, ReadOnlySpan<int> rows, double[] logTimes, double[]? weights, double sign,
        ReadOnlySpan<double> rates, double[] parameters)
    {
        deaths = !rates.IsEmpty;
        terms.Fill(design, rows, logTimes, withSlopes: deaths, withEffects: !ScoresOnly);
        work.Resize(rows.Length).GatherWeights(Weight, weights, rows);
        if (sign != 1)
            Lanes.Scale(work.Lanes(Weight), sign, work.Lanes(Weight));
        if (deaths)
            terms.PredictorAndSlope(parameters, work.Lanes(Linear), work.Lanes(Slope));
        else
            terms.Predictor(parameters, work.Lanes(Linear));
        applyScale(work, form.ThetaAt(parameters));
        value = -Lanes.Dot(work.Lanes(Weight), work.Lanes(Cumulative));
        if (deaths)
        {
            work.Load(Rate, rates);
            DeriveDeaths();
        }
        else
        {
            Lanes.Multiply(work.Lanes(ByE), work.Lanes(Weight), work.Lanes(First));
            Lanes.Scale(work.Lanes(ByE), -1, work.Lanes(ByE));
            Lanes.Multiply(work.Lanes(Wee), work.Lanes(Weight), work.Lanes(Second));
        }
        if (form.EstimatesTheta)
            DeriveTheta();
    }

    /// <summary>Adds the lower triangle of X'WX for some rows, with the terms in the model's order.</summary>
    public void AddCrossProducts(DesignRows design, ReadOnlySpan<int> rows, double[] logTimes, double[]? weights, double[] sums)
    {
        terms.Fill(design, rows, logTimes);
        work.Resize(rows.Length).GatherWeights(Weight, weights, rows);
        Lanes.AddWeightedCrossProducts(terms.Values, terms.Columns, work.Lanes(Weight), left, sums);
    }

    public void AddTo(double[] sums)
    {
        int n = columns.Length;
        left.Resize(work.Count);
        right.Resize(work.Count);
        for (int j = 0; j < n; j++)
            sums[n * n + j] += deaths && j < timed ? WeighTimedColumn(j) : WeighColumn(j);
        Lanes.AddCrossProducts(terms.Values, columns, left, sums, n);
        if (deaths)
            Lanes.AddCrossProducts(terms.Slopes, columns.AsSpan(0, timed), right, sums, n);
        sums[^1] += value;
        if (!form.EstimatesTheta)
            return;
        for (int j = 0; j < n; j++)
        {
            sums[n * n + n + j] += Lanes.Dot(work.Lanes(WeTheta), terms.Values.Lanes(columns[j]))
                + (deaths && j < timed ? Lanes.Dot(work.Lanes(WsTheta), terms.Slopes.Lanes(columns[j])) : 0);
        }
        sums[^3] += thetaInformation;
        sums[^2] += Lanes.Sum(work.Lanes(ByTheta));
    }

    /// <summary>Adds the value and the score alone, which costs far less where the terms are many.</summary>
    public void AddWithoutInformation(double[] sums)
    {
        int n = columns.Length;
        terms.AddScores(work.Lanes(ByE), deaths ? work.Lanes(ByS) : [], sums.AsSpan(n * n, n), places);
        sums[^1] += value;
        if (form.EstimatesTheta)
            sums[^2] += Lanes.Sum(work.Lanes(ByTheta));
    }

    /// <summary>A row's offset is part of e, so its information with a term is w_ee X + w_es D, as the other AddTo just found.</summary>
    public void AddTo(ClusterSums clusters)
    {
        clusters.AddScores(work[ByE]);
        for (int j = 0; j < order.Length; j++)
            clusters.AddInformation(order[j], left[j]);
        if (form.EstimatesTheta)
            clusters.AddInformation(order.Length, work[WeTheta]);
    }

    public void AddScores(ReadOnlySpan<int> rows, double[] scores)
    {
        int n = columns.Length, size = n + (form.EstimatesTheta ? 1 : 0);
        for (int j = 0; j < size; j++)
        {
            var score = left.Resize(rows.Length).Lanes(0);
            if (j == n)
                work.Lanes(ByTheta).CopyTo(score);
            else
                Lanes.Multiply(score, work.Lanes(ByE), terms.Values.Lanes(columns[j]));
            if (deaths && j < timed)
                Lanes.AddProduct(score, work.Lanes(ByS), terms.Slopes.Lanes(columns[j]));
            for (int i = 0; i < rows.Length; i++)
                scores[rows[i] * size + (j < n ? order[j] : n)] += left[0][i];
        }
    }

    /// <summary>The terms that involve time come first, so that D' adds to just their own corner of the lower triangle.</summary>
    private static int[] Order(FlexibleForm form) =>
        [.. form.Terms.Where(term => term.HasTime), .. form.Terms.Where(term => !term.HasTime)];

    private void DeriveDeaths()
    {
        Span<Lane> weight = work.Lanes(Weight), rate = work.Lanes(Rate), slope = work.Lanes(Slope), logTime = terms.Time;
        Span<Lane> u = work.Lanes(First), u1 = work.Lanes(Second), u2 = work.Lanes(Third);
        Span<Lane> byE = work.Lanes(ByE), byS = work.Lanes(ByS), wee = work.Lanes(Wee), wes = work.Lanes(Wes), wss = work.Lanes(Wss);
        for (int i = 0; i < weight.Length; i++)
        {
            Lane w = weight[i], m = Lanes.MultiplyAdd(slope[i], u[i], rate[i]), inverse = Lane.One / m;
            Lane alongE = slope[i] * u1[i] * inverse, alongS = u[i] * inverse;
            rate[i] = m;
            byE[i] = w * (alongE - u[i]);
            byS[i] = w * alongS;
            wee[i] = w * (u1[i] + alongE * alongE - slope[i] * u2[i] * inverse);
            wes[i] = w * (alongE * alongS - u1[i] * inverse);
            wss[i] = w * alongS * alongS;
        }
        var sum = Lane.Zero;
        for (int i = 0; i < weight.Length; i++)
            sum = Lanes.MultiplyAdd(weight[i], Vector.Log(rate[i]) - logTime[i], sum);
        value += Vector.Sum(sum);
    }

    /// <summary>H is f(e + ln theta) / theta, so on H and its derivatives d/d(ln theta) acts as d/de - 1.</summary>
    private void DeriveTheta()
    {
        var information = Lane.Zero;
        for (int i = 0; i < work.Width; i++)
        {
            Lane w = work.Lanes(Weight)[i], h = work.Lanes(Cumulative)[i], u = work.Lanes(First)[i], u1 = work.Lanes(Second)[i],
                u2 = work.Lanes(Third)[i];
            Lane inverse = deaths ? Lane.One / work.Lanes(Rate)[i] : Lane.Zero, share = deaths ? work.Lanes(Slope)[i] * inverse : Lane.Zero;
            Lane along = share * (u1 - u);
            work.Lanes(ByTheta)[i] = w * (along - (u - h));
            work.Lanes(WeTheta)[i] = w * (u1 - u + along * share * u1 - share * (u2 - u1));
            work.Lanes(WsTheta)[i] = w * inverse * (along * u - (u1 - u));
            information += w * (u1 - 2 * u + h + along * along - share * (u2 - 2 * u1 + u));
        }
        thetaInformation = Vector.Sum(information);
    }

    /// <summary>Fills a column of w_ee X; returns its score.</summary>
    private double WeighColumn(int j)
    {
        Span<Lane> x = terms.Values.Lanes(columns[j]), byE = work.Lanes(ByE)[..x.Length], wee = work.Lanes(Wee)[..x.Length],
            target = left.Lanes(j)[..x.Length];
        var score = Lane.Zero;
        for (int i = 0; i < x.Length; i++)
        {
            Lane own = x[i];
            target[i] = wee[i] * own;
            score += byE[i] * own;
        }
        return Vector.Sum(score);
    }

    /// <summary>Fills a column of w_ee X + w_es D and of w_es X + w_ss D; returns its score.</summary>
    private double WeighTimedColumn(int j)
    {
        var x = terms.Values.Lanes(columns[j]);
        int n = x.Length;
        Span<Lane> d = terms.Slopes.Lanes(columns[j])[..n], byE = work.Lanes(ByE)[..n], byS = work.Lanes(ByS)[..n];
        Span<Lane> wee = work.Lanes(Wee)[..n], wes = work.Lanes(Wes)[..n], wss = work.Lanes(Wss)[..n], first = left.Lanes(j)[..n],
            second = right.Lanes(j)[..n];
        var score = Lane.Zero;
        for (int i = 0; i < x.Length; i++)
        {
            first[i] = Lanes.MultiplyAdd(wee[i], x[i], wes[i] * d[i]);
            second[i] = Lanes.MultiplyAdd(wes[i], x[i], wss[i] * d[i]);
            score += Lanes.MultiplyAdd(byE[i], x[i], byS[i] * d[i]);
        }
        return Vector.Sum(score);
    }
}
