export { ldlColumn, ldlForward, ldlBackward } from './ldl'
export { luFactor, luSolve } from './lu'
