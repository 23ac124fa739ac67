namespace NetSurv;

/// <summary>What reports and model files say made them.</summary>
internal static class Product
{
    public static string Version => typeof(Product).Assembly.GetName().Version!.ToString(3);
}
