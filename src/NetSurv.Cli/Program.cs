Console.WriteLine(System.Numerics.Vector<double>.Count + " " + MathNet.Numerics.SpecialFunctions.Erfc(args.Length));
